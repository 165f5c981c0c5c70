//! Pages in `docs/` that are generated from the code.

/// Compares a generated page with the committed one. `UPDATE_DOCS=1 cargo test` rewrites it.
#[track_caller]
pub(crate) fn assert_current(path: &str, generated: &str) {
    let path = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    if std::env::var_os("UPDATE_DOCS").is_some() {
        std::fs::write(&path, generated).expect("the page is writable");
    }
    let committed = std::fs::read_to_string(&path).unwrap_or_default();
    assert!(committed == generated, "{} is stale: run `UPDATE_DOCS=1 cargo test`", path.display());
}
