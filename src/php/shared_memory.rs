//! The server's one table of counters, mapped at module start-up so that every worker inherits it.

use std::ffi::{CStr, c_char, c_int};
use std::process;
use std::sync::RwLock;

use ext_php_rs::ffi::zend_long;
use ext_php_rs::flags::IniEntryPermission;
use ext_php_rs::zend::{IniEntryDef, IniEntryDefs, php_sapi_name};

use crate::counters::Counters;

const SLOTS_SETTING: &CStr = c"keyward.counter_slots";
const FORKING_SAPIS: [&str; 2] = ["fpm-fcgi", "apache2handler"];

static SETTINGS: IniEntryDefs<2> =
    IniEntryDefs::new([IniEntryDef::new(SLOTS_SETTING, c"262144", IniEntryPermission::System), IniEntryDef::end()]);

/// Written only at start-up and shutdown. Apache does both again on each reload.
static TABLE: RwLock<Option<Table>> = RwLock::new(None);

struct Table {
    counters: Counters,
    mapped_by: u32,
}

unsafe extern "C" {
    fn zend_ini_long(name: *const c_char, length: usize, original: c_int) -> zend_long;
    fn zend_unregister_ini_entries(module_number: c_int);
}

pub fn start(module_number: i32) {
    IniEntryDef::register(SETTINGS.as_slice(), module_number);
    // SAFETY: the name is a C string of the length given.
    let slots = unsafe { zend_ini_long(SLOTS_SETTING.as_ptr(), SLOTS_SETTING.count_bytes(), 0) };
    let counters = usize::try_from(slots).ok().and_then(Counters::new);
    replace(counters.map(|counters| Table { counters, mapped_by: process::id() }));
}

pub fn stop(module_number: i32) {
    replace(None);
    // SAFETY: this is the number under which `start` registered the settings.
    unsafe { zend_unregister_ini_entries(module_number) };
}

pub fn with_counters<T>(then: impl FnOnce(&Counters) -> Option<T>) -> Option<T> {
    then(&TABLE.read().ok()?.as_ref()?.counters)
}

/// A worker that loaded the extension itself, as an FPM pool's `php_admin_value[extension]` makes it do,
/// has a table of its own.
pub fn is_shared() -> bool {
    TABLE.read().is_ok_and(|table| table.as_ref().is_some_and(|table| table.mapped_by != process::id()))
        && php_sapi_name().is_some_and(|name| FORKING_SAPIS.contains(&name.as_str()))
}

fn replace(table: Option<Table>) {
    if let Ok(mut current) = TABLE.write() {
        *current = table;
    }
}
