//! The scopes, and which includes which.

const EVERYTHING: &[u8] = b"*";
const MANAGE_CREDENTIALS: &[u8] = b"credentials:manage";
const MAX_NAMESPACE_LENGTH: usize = 100;

/// Each scope includes those after it in its row.
const LADDERS: &[&[&str]] = &[
    &["posts:delete", "posts:write", "posts:read", "posts:read:published"],
    &["media:delete", "media:write", "media:read"],
    &["comments:write", "comments:read"],
    &["taxonomies:write", "taxonomies:read"],
    &["users:write", "users:read:full", "users:read:basic"],
    &["site:write", "site:read"],
    &["themes:write", "themes:read"],
    &["postmeta:write", "postmeta:read"],
];

/// Whether this is one of Keyward's own scopes, or a well-formed `route:` scope.
pub fn is_valid(scope: &[u8]) -> bool {
    scope == EVERYTHING
        || scope == MANAGE_CREDENTIALS
        || rung(scope).is_some()
        || route_namespace(scope, b":read").or_else(|| route_namespace(scope, b":write")).is_some()
}

/// Whether holding one scope is enough for another. Any scope includes itself, so other plugins' scopes work.
pub fn includes(granted: &[u8], needed: &[u8]) -> bool {
    if granted == needed {
        true
    } else if granted == EVERYTHING {
        needed != MANAGE_CREDENTIALS
    } else if let Some(namespace) = route_namespace(granted, b":write") {
        route_namespace(needed, b":read") == Some(namespace)
    } else {
        rung(granted).is_some_and(|lower| lower.iter().any(|scope| scope.as_bytes() == needed))
    }
}

/// A scope's row of [`LADDERS`], from that scope down.
fn rung(scope: &[u8]) -> Option<&'static [&'static str]> {
    LADDERS.iter().find_map(|ladder| ladder.get(ladder.iter().position(|name| name.as_bytes() == scope)?..))
}

fn route_namespace<'a>(scope: &'a [u8], access: &[u8]) -> Option<&'a [u8]> {
    scope.strip_prefix(b"route:")?.strip_suffix(access).filter(|namespace| {
        (1..=MAX_NAMESPACE_LENGTH).contains(&namespace.len())
            && namespace.iter().all(|byte| matches!(byte, b'a'..=b'z' | b'0'..=b'9' | b'_' | b'.' | b'-' | b'/'))
    })
}
