//! Imports run one way.

use std::path::Path;

/// Each folder of `src/`, and the folders that it may use.
const LAYERS: [(&str, &str); 10] = [
    ("capture", ""),
    ("stream", "capture"),
    ("pcep", ""),
    ("filter", "capture stream pcep"),
    ("analysis", "capture stream pcep"),
    ("check", "capture stream pcep analysis"),
    ("output", "capture stream pcep filter analysis check"),
    ("api", "capture stream pcep filter analysis check output"),
    ("tui", "capture stream pcep filter analysis check output"),
    ("cli", "capture stream pcep filter analysis check output tui"),
];

/// Calls `visit` with each file under `path` and its code, leaving out tests.
fn walk(path: &Path, visit: &mut impl FnMut(&Path, &str)) {
    if path.file_stem().is_some_and(|stem| stem == "tests") {
        return;
    }
    if path.is_dir() {
        path.read_dir().unwrap().for_each(|entry| walk(&entry.unwrap().path(), visit));
    } else if path.extension().is_some_and(|extension| extension == "rs") {
        let text = std::fs::read_to_string(path).unwrap();
        visit(path, text.split("#[cfg(test)]\nmod tests {").next().unwrap());
    }
}

#[test]
fn a_folder_uses_only_those_before_it() {
    let mut imports = 0;
    for (folder, allowed) in LAYERS {
        walk(&crate::run::root().join("src").join(folder), &mut |path, code| {
            for (used, _) in LAYERS
                .iter()
                .filter(|(used, _)| *used != folder && code.contains(&format!("crate::{used}")))
            {
                assert!(
                    allowed.split(' ').any(|name| name == *used),
                    "{} uses {used}",
                    path.display()
                );
                imports += 1;
            }
        });
    }
    assert!(imports > 100);
}
