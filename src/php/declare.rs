//! Declaring functions to the engine.
//!
//! ext-php-rs's own `#[php_function]` has no union types, `#[\SensitiveParameter]` or coercion of scalars.
//! [`functions!`] adds them on top of its function builder.

use std::ffi::c_void;

use ext_php_rs::args::Arg;
use ext_php_rs::builders::FunctionBuilder;
use ext_php_rs::ffi;
use ext_php_rs::types::{ZendHashTable, ZendStr, Zval};
use ext_php_rs::zend::ExecuteData;

use super::values::Type;

const ZEND_ATTRIBUTE_PERSISTENT: u32 = 1;

unsafe extern "C" {
    fn zend_add_attribute(
        attributes: *mut *mut ZendHashTable,
        name: *const ZendStr,
        argument_count: u32,
        flags: u32,
        offset: u32,
        line: u32,
    ) -> *mut c_void;
}

/// Declares PHP functions in one namespace, as the constant `FUNCTIONS`. A parameter may be marked `#[secret]`
/// and may have a default. A body gives a `Result` of the declared type.
macro_rules! functions {
    (
        namespace $namespace:literal;
        $(fn $name:ident($($(#[$mark:ident])? $parameter:ident: $type:ty $(= $default:expr)?),* $(,)?) -> $returns:ty $body:block)*
    ) => {
        pub const FUNCTIONS: &[$crate::php::declare::Function] = &[$({
            use $crate::php::{call, declare, values};

            const PARAMETERS: &[declare::Parameter] = &[$(declare::Parameter {
                name: stringify!($parameter),
                kind: <$type as values::Argument>::TYPE,
                default: functions!(@option $(stringify!($default))?),
                secret: functions!(@is_secret $($mark)?),
            }),*];

            #[allow(clippy::unnecessary_wraps, reason = "all bodies have one shape")]
            fn $name($($parameter: $type),*) -> $crate::Result<$returns> $body

            extern "C" fn handler(frame: &mut ext_php_rs::zend::ExecuteData, result: &mut ext_php_rs::types::Zval) {
                call::run(frame, PARAMETERS, |_arguments| {
                    $(let $parameter = _arguments.take::<$type>(functions!(@option $($default)?))?;)*
                    Some($name($($parameter),*).and_then(|value| values::Returned::write(value, result)))
                });
            }

            declare::Function {
                name: concat!($namespace, "\\", stringify!($name)),
                parameters: PARAMETERS,
                returns: <$returns as values::Returned>::TYPE,
                handler,
            }
        }),*];
    };
    (@option) => { None };
    (@option $value:expr) => { Some($value) };
    (@is_secret) => { false };
    (@is_secret secret) => { true };
}
pub(super) use functions;

pub struct Function {
    pub name: &'static str,
    pub parameters: &'static [Parameter],
    pub returns: Type,
    pub handler: extern "C" fn(&mut ExecuteData, &mut Zval),
}

pub struct Parameter {
    pub name: &'static str,
    pub kind: Type,
    /// As Rust source: `None`, a number or a byte string.
    pub default: Option<&'static str>,
    pub secret: bool,
}

impl Parameter {
    fn builder(&self) -> Arg<'static> {
        let mut argument = Arg::new(self.name, self.kind.base);
        if self.kind.nullable {
            argument = argument.allow_null();
        }
        match self.default {
            None => argument,
            Some("None") => argument.default("null"),
            Some(literal) => argument.default(literal.trim_start_matches('b')),
        }
    }
}

pub fn required_count(parameters: &[Parameter]) -> usize {
    parameters.iter().take_while(|parameter| parameter.default.is_none()).count()
}

impl Function {
    pub fn builder(&self) -> FunctionBuilder<'static> {
        let function = FunctionBuilder::new(self.name, self.handler)
            .required_args(required_count(self.parameters))
            .returns(self.returns.base, false, self.returns.nullable);
        self.parameters.iter().map(Parameter::builder).fold(function, FunctionBuilder::arg)
    }

    /// Adds what the builder cannot say. Call it at module start-up, when the engine has registered the function.
    pub fn complete(&self) -> Option<()> {
        // SAFETY: the compiler's function table exists from engine start-up. Its values point to functions,
        // which nothing else uses while modules start.
        let function = unsafe {
            let table = (*ffi::ext_php_rs_compiler_globals()).function_table.as_ref()?;
            let entry = table.get(self.name.to_ascii_lowercase().as_str())?;
            &mut entry.value.func.as_mut()?.internal_function
        };

        for (position, parameter) in (1..).zip(self.parameters) {
            if parameter.kind.or_array {
                // SAFETY: `arg_info` is writable, and has one entry for each parameter given to the builder.
                let info = unsafe { &mut *function.arg_info.add(position as usize - 1) };
                info.type_.type_mask |= 1 << ffi::IS_ARRAY;
            }
            if parameter.secret {
                // PHP 8.1 has no such attribute, and ignores it.
                let name = ZendStr::new_interned("SensitiveParameter", true);
                let attributes = &raw mut function.attributes;
                // SAFETY: this is what the engine's inline `zend_add_parameter_attribute` does for its own functions.
                unsafe { zend_add_attribute(attributes, name.as_ptr(), 0, ZEND_ATTRIBUTE_PERSISTENT, position, 0) };
            }
        }
        Some(())
    }
}
