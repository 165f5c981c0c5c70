//! The UI in a real terminal, and what happens where there is none.

use std::io::Write;
use std::process::Command;
use std::time::Duration;

use crate::run::{BINARY, pcepscope, root};

const FRR: &str = "captures/frr/frr-sr-policies.pcap";

#[test]
fn without_a_terminal_the_messages_are_listed() {
    assert_eq!(pcepscope(&[FRR]).ok(), pcepscope(&["list", FRR]).ok());
    assert_eq!(pcepscope(&["demo"]).ok(), pcepscope(&["list", "captures/fspc-p2p-4-as.pcap"]).ok());
}

/// A terminal of 80 by 24 on a tmux server of its own.
struct Tmux {
    folder: tempfile::TempDir,
}

impl Tmux {
    /// Runs a shell command in which `ui` is the binary and `$DIR` an empty folder. Afterwards the
    /// screen has the exit status, and whether the terminal's modes are as they were.
    fn run(command: &str) -> Tmux {
        let tmux = Tmux { folder: tempfile::tempdir().unwrap() };
        let dir = tmux.folder.path().display();
        let script = format!(
            r#"DIR='{dir}'; before=$(stty -g)
            ui() {{ sh -c 'echo $$ > "$0/pid"; exec "$@"' "$DIR" '{BINARY}' "$@"; }}
            {command}
            status=$?; [ "$before" = "$(stty -g)" ] && echo "restored, status $status"; sleep 60"#
        );
        let root = root().to_str().unwrap();
        tmux.ask(&["new-session", "-d", "-x80", "-y24", "-c", root, "sh", "-c", &script]);
        tmux
    }

    fn ask(&self, args: &[&str]) -> String {
        let mut tmux = Command::new("tmux");
        tmux.args(["-u", "-f", "/dev/null", "-S"]).arg(self.folder.path().join("socket"));
        let output = tmux.args(args).env("TERM", "xterm").output().expect("tmux is installed");
        String::from_utf8_lossy(&output.stdout).into_owned()
    }

    fn keys(&self, keys: &[&str]) -> &Tmux {
        self.ask(&[&["send-keys"], keys].concat());
        self
    }

    #[track_caller]
    fn until(&self, what: &str, holds: impl Fn() -> bool) -> &Tmux {
        let pause = || std::thread::sleep(Duration::from_millis(50));
        let came = (0..600).any(|_| holds() || (pause(), false).1);
        assert!(came, "no {what:?}:\n{}", self.ask(&["capture-pane", "-p"]));
        self
    }

    #[track_caller]
    fn shows(&self, text: &str) -> &Tmux {
        self.until(text, || self.ask(&["capture-pane", "-p", "-J"]).contains(text))
    }

    #[track_caller]
    fn ends_with(&self, status: u8) {
        self.shows(&format!("restored, status {status}"));
        let modes =
            self.ask(&["display", "-p", "#{alternate_on} #{mouse_any_flag} #{cursor_flag}"]);
        assert_eq!(modes.trim(), "0 0 1");
    }

    fn pid(&self) -> String {
        std::fs::read_to_string(self.folder.path().join("pid")).unwrap().trim().to_owned()
    }
}

impl Drop for Tmux {
    fn drop(&mut self) {
        self.ask(&["kill-server"]);
    }
}

#[test]
#[ignore = "needs tmux"]
fn the_demo_is_stepped_through_to_its_path() {
    let tmux = Tmux::run("ui demo");
    tmux.shows("Press 3").keys(&["3", "Right", "l"]).shows("Step 3 of 20");
    tmux.ask(&["resize-window", "-x120", "-y40"]);
    tmux.keys(&["G"]).shows("10.1.0.1 10.1.0.2 10.4.0.2 10.4.0.5").shows("z zoom");
    tmux.ask(&["set", "-s", "set-clipboard", "on"]);
    tmux.keys(&["1", "j", "j", "x"])
        .until("clipboard", || tmux.ask(&["show-buffer"]) == "20020004");
    tmux.keys(&["q"]).ends_with(0);
}

#[test]
#[ignore = "needs tmux"]
fn the_terminal_is_restored_after_ctrl_c_and_sigterm() {
    Tmux::run("ui demo").shows("Open").keys(&["C-c"]).ends_with(0);
    let tmux = Tmux::run("ui demo");
    Command::new("sh")
        .args(["-c", &format!("kill {}", tmux.shows("Open").pid())])
        .status()
        .unwrap();
    tmux.ends_with(143);
}

#[test]
#[ignore = "needs tmux"]
fn it_ends_with_its_terminal_even_if_no_signal_tells_it() {
    // The shell is the one that gets SIGHUP, and as long as it lives the kernel tells nobody else.
    let tmux = Tmux::run("trap '' HUP; ui demo; touch \"$DIR/ended\"; exit");
    tmux.shows("Open").ask(&["kill-server"]);
    tmux.until("end", || tmux.folder.path().join("ended").exists());
}

#[test]
#[ignore = "needs tmux"]
fn errors_and_trees_are_printed_without_taking_the_screen() {
    Tmux::run("ui missing.pcap").shows("pcepscope: missing.pcap").ends_with(2);
    Tmux::run("ui demo -Y pcep.mgs").shows("did you mean").ends_with(2);
    Tmux::run("ui demo -V").shows("METRIC: TE 140").ends_with(0);
}

#[test]
#[ignore = "needs tmux"]
fn keys_work_while_the_capture_comes_on_standard_input() {
    let tmux =
        Tmux::run(r#"mkfifo "$DIR/pipe"; cat "$DIR/pipe" | ui -Y 'pcep.msg != Keepalive' -"#);
    let (pipe, capture) =
        (tmux.folder.path().join("pipe"), std::fs::read(root().join(FRR)).unwrap());
    tmux.until("pipe", || pipe.exists());
    let mut pipe = std::fs::File::options().write(true).open(pipe).unwrap();
    let (first, rest) = capture.split_at(capture.len() / 2);
    pipe.write_all(first).unwrap();
    tmux.shows("Live").shows("PCR").keys(&["4"]).shows("History of LSP 1").keys(&["1"]);
    pipe.write_all(rest).unwrap();
    tmux.shows("Close reason 1").keys(&["g"]).shows("Open keepalive 5");
    drop(pipe);
    tmux.shows("Input ended").keys(&["q"]).ends_with(0);
}
