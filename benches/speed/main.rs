//! Times whole processes: pcepscope beside tshark, with tcpdump's copy of the file as the floor.
//!
//! `cargo bench` runs all parts; `cargo bench -- compare`, `memory` or `scaling` runs one.
//! Peak memory comes from GNU time. A tool that is not installed leaves its cells empty.

#[path = "../../tests/support/mod.rs"]
mod support;
mod traffic;

use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use traffic::Soak;

const PCEPSCOPE: &str = env!("CARGO_BIN_EXE_pcepscope");
const FIELD: &str = "pcep.obj.lsp.plsp-id";

/// A command is run this often, or until it has had this much time.
const RUNS: usize = 9;
const BUDGET: Duration = Duration::from_secs(10);

struct Measure {
    /// The median run.
    seconds: f64,
    megabytes: Option<f64>,
}

/// Runs a command with its output thrown away. `None` if it is not installed.
fn measure(program: &str, args: &[&str], capture: &Path) -> Option<Measure> {
    let gnu_time = Path::new("/usr/bin/time").exists();
    let (mut times, mut kilobytes, started) = (Vec::new(), None, Instant::now());
    while times.len() < RUNS && started.elapsed() < BUDGET {
        let mut command = Command::new(if gnu_time { "/usr/bin/time" } else { program });
        if gnu_time {
            command.args(["-f", "%M", program]);
        }
        command.args(args).arg("-r").arg(capture).stdout(Stdio::null());
        let start = Instant::now();
        let output = command.output().ok().filter(|output| output.status.code() != Some(127))?;
        times.push(start.elapsed().as_secs_f64());
        let log = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success(), "{program} {args:?} failed: {log}");
        kilobytes = kilobytes.max(log.lines().last().and_then(|line| line.parse::<u32>().ok()));
    }
    times.sort_by(f64::total_cmp);
    Some(Measure {
        seconds: times[times.len() / 2],
        megabytes: kilobytes.map(|size| f64::from(size) * 1024.0 / 1e6),
    })
}

fn ours(args: &[&str], capture: &Path) -> Measure {
    measure(PCEPSCOPE, args, capture).expect("cargo builds the binary")
}

impl std::fmt::Display for Measure {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{:.2} s", self.seconds)?;
        self.megabytes.map_or(Ok(()), |megabytes| write!(f, ", {megabytes:.0} MB"))
    }
}

fn compare(capture: &Path) {
    Soak::STANDARD.write(capture);
    println!("\n| Job | pcepscope | tshark | tshark's time | Ratio |\n|---|---|---|---|---|");
    let jobs: [(&[&str], &[&str]); 3] = [
        (&["check"], &["-n", "-q", "-z", "expert"]),
        (&["export"], &["-n", "-Y", "pcep", "-T", "ek", "-J", "pcep"]),
        (
            &["export", "--format", "fields", "-e", FIELD],
            &["-n", "-Y", "pcep", "-T", "fields", "-e", FIELD],
        ),
    ];
    for (job, equivalent) in jobs {
        let (own, theirs) = (ours(job, capture), measure("tshark", equivalent, capture));
        let cells = theirs.map_or(" | ".to_owned(), |theirs| {
            format!("{theirs} | {:.1}x", theirs.seconds / own.seconds)
        });
        println!("| `{}` | {own} | `{}` | {cells} |", job.join(" "), equivalent.join(" "));
    }
    if let Some(floor) = measure("tcpdump", &["-w", "/dev/null"], capture) {
        println!("\nThe floor, `tcpdump -w /dev/null`: {floor}");
    }
}

fn memory(capture: &Path) {
    let jobs: [&[&str]; 4] = [&["check"], &["list"], &["export"], &["export", "--format", "json"]];
    println!(
        "\n| Capture | `check` | `list` | `export` | `export --format json` |\n|---|---|---|---|---|"
    );
    for megabytes in [100, 1000] {
        Soak { megabytes, ..Soak::STANDARD }.write(capture);
        println!(
            "| {megabytes} MB | {} |",
            jobs.map(|job| ours(job, capture).to_string()).join(" | ")
        );
    }
}

fn scaling(capture: &Path) {
    let soak = Soak::STANDARD;
    let cases: [(&str, &dyn Fn()); 8] = [
        ("200 sessions, 20,000 LSPs", &|| soak.write(capture)),
        ("2,000 sessions, 20,000 LSPs", &|| {
            Soak { routers: 2000, lsps_per_router: 10, ..soak }.write(capture)
        }),
        ("200 sessions, 200,000 LSPs", &|| Soak { lsps_per_router: 1000, ..soak }.write(capture)),
        ("99% other packets", &|| Soak { noise: 99, lsps_per_router: 1, ..soak }.write(capture)),
        ("400,000 requests, 4,000 pending", &|| traffic::requests(capture, 400_000, 4000)),
        ("400,000 requests, 40,000 pending", &|| traffic::requests(capture, 400_000, 40_000)),
        ("100,000 searches, 500 at a time", &|| traffic::searches(capture, 100_000, 500)),
        ("100,000 searches, 5,000 at a time", &|| traffic::searches(capture, 100_000, 5000)),
    ];
    println!("\n| Capture | Size | `check` |\n|---|---|---|");
    for (name, write) in cases {
        write();
        let megabytes = capture.metadata().expect("the capture").len() / 1_000_000;
        println!("| {name} | {megabytes} MB | {} |", ours(&["check"], capture));
    }
}

fn main() {
    let args: Vec<_> = std::env::args().skip(1).collect();
    // `cargo test --all-targets` runs this too, without the flag and without optimisation.
    if !args.iter().any(|arg| arg == "--bench") {
        return;
    }
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).expect("a temporary folder");
    let parts = [("compare", compare as fn(&Path)), ("memory", memory), ("scaling", scaling)];
    let wanted = |name: &str| args.iter().any(|arg| arg == name);
    let all = !parts.iter().any(|(name, _)| wanted(name));
    for (_, part) in parts.into_iter().filter(|(name, _)| all || wanted(name)) {
        part(&folder.path().join("capture.pcap"));
    }
}
