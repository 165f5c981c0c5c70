//! Runs the binary.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use serde_json::Value;

pub(crate) const BINARY: &str = env!("CARGO_BIN_EXE_pcepscope");

pub(crate) struct Output {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

/// Runs `pcepscope` in the repository's root.
pub(crate) fn pcepscope(args: &[&str]) -> Output {
    piped(args, &[])
}

/// The same with `input` on standard input.
pub(crate) fn piped(args: &[&str], input: &[u8]) -> Output {
    let mut child = Command::new(BINARY)
        .args(args)
        .current_dir(root())
        .env_remove("CLICOLOR_FORCE")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .expect("the binary starts");
    let mut stdin = child.stdin.take().expect("a pipe");
    let output = std::thread::scope(|scope| {
        // The command may exit without reading all of it.
        scope.spawn(move || stdin.write_all(input).is_ok());
        child.wait_with_output().expect("the binary ends")
    });
    Output {
        status: output.status.code().expect("no signal"),
        stdout: String::from_utf8(output.stdout).expect("UTF-8"),
        stderr: String::from_utf8(output.stderr).expect("UTF-8"),
    }
}

impl Output {
    /// Standard output, of a run that must have succeeded.
    #[track_caller]
    pub(crate) fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    #[track_caller]
    pub(crate) fn json(&self) -> Value {
        serde_json::from_str(&self.stdout)
            .unwrap_or_else(|error| panic!("{error}: {}", self.stderr))
    }

    #[track_caller]
    pub(crate) fn ndjson(self) -> Vec<Value> {
        self.ok().lines().map(|line| serde_json::from_str(line).expect("a line of JSON")).collect()
    }
}

pub(crate) fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

/// The captures in a folder of `captures/`, as paths from the root, in order.
pub(crate) fn captures(folder: &str) -> Vec<String> {
    let folder = PathBuf::from("captures").join(folder);
    let entries = std::fs::read_dir(root().join(&folder)).expect("the folder exists");
    let names = entries.map(|entry| entry.expect("an entry").file_name());
    let mut paths: Vec<_> = names.map(|name| folder.join(name).display().to_string()).collect();
    paths.retain(|path| path.contains(".pcap"));
    paths.sort();
    assert!(!paths.is_empty());
    paths
}
