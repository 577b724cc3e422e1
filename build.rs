//! Checks the PHP that the extension is built for, and sets up the platform's linker.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");

    #[cfg(feature = "php")]
    if let Err(problem) = php::check_version().and_then(|()| php::set_up_linker()) {
        println!("cargo::error={problem}");
    }
}

#[cfg(feature = "php")]
mod php {
    use std::env;

    use ext_php_rs_build::{ApiVersion, PHPInfo, find_php};

    const CHOOSING: &str = "Set PHP and PHP_CONFIG to the php and php-config programs of the PHP to build for.";

    pub fn check_version() -> Result<(), String> {
        println!("cargo::rerun-if-env-changed=PHP");
        println!("cargo::rerun-if-env-changed=PHP_CONFIG");

        let unusable = |error| format!("Keyward cannot run PHP: {error}. {CHOOSING}");
        let info = find_php().and_then(|php| PHPInfo::get(&php)).map_err(unusable)?;
        if info.zend_version().map_err(unusable)? < ApiVersion::Php81 as u32 {
            let version = info.version().map_err(unusable)?;
            return Err(format!("Keyward needs PHP 8.1 or later, and this is PHP {version}. {CHOOSING}"));
        }
        Ok(())
    }

    pub fn set_up_linker() -> Result<(), String> {
        match env::var("CARGO_CFG_TARGET_OS").as_deref() {
            Ok("windows") => return Err("Keyward runs on Unix-like systems only. On Windows, use WSL.".into()),
            // The engine's symbols exist only in the process that loads the extension.
            Ok("macos") => println!("cargo::rustc-link-arg=-Wl,-undefined,dynamic_lookup"),
            _ => {}
        }
        Ok(())
    }
}
