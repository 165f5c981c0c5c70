//! `code-points`, and `--code-points` for every command.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use anyhow::{Context, ensure};

use super::args::{Common, Files};
use super::source;
use super::terminal;
use crate::pcep::CodePoints;
use crate::pcep::code_points::{Inference, Survey};
use crate::stream::{Batch, Event, Input, RawMessage, Reader};

pub(super) const EXAMPLES: &str = "\
Examples:
  pcepscope code-points lab.pcap > lab.toml
  pcepscope replay --code-points lab.toml lab.pcap
  pcepscope replay --code-points auto lab.pcap";

const MAX_FILE: u64 = 1 << 20;
const MAX_WARNINGS: u32 = 20;

/// How many MiB of a pipe `auto` holds, so as to read them twice.
const MAX_PIPED_MIB: u64 = 256;

/// After this long, the user is told what `auto` is waiting for.
const PATIENCE: Duration = Duration::from_secs(2);

/// How many messages with lists the hint looks at before it trusts the code points.
const HINT_LISTS: u32 = 64;

#[derive(clap::Args)]
pub(super) struct Args {
    #[command(flatten)]
    files: Files,
}

pub(super) fn run(args: Args, common: &Common) -> anyhow::Result<()> {
    let inference = survey(&args.files.inputs(), common, MAX_WARNINGS)?;
    let mut out = terminal::stdout();
    match inference {
        Some(inference) => write!(out, "{inference}")?,
        None => {
            terminal::diagnose("nothing in the capture looks like a forward search (FSPC)");
            writeln!(out, "# No forward search was found, so the defaults apply.")?;
        }
    }
    Ok(out.flush()?)
}

fn look(survey: &mut Survey, RawMessage { envelope, bytes, .. }: RawMessage<'_>) -> bool {
    survey.look(envelope.at.frame, [envelope.src.ip(), envelope.dst.ip()], bytes)
}

/// Reads the captures through, and passes on the first few of their `warnings`.
fn survey(
    inputs: &[Input],
    common: &Common,
    mut warnings: u32,
) -> anyhow::Result<Option<Inference>> {
    let mut reader = Reader::open(inputs, &common.ports)?;
    let (mut batch, mut survey) = (Batch::default(), Survey::default());
    while reader.fill(&mut batch) {
        for event in batch.iter() {
            match event {
                Event::Message(raw) => _ = look(&mut survey, raw),
                Event::Warning(warning) if warnings > 0 => {
                    warnings -= 1;
                    source::warn(warning);
                }
                _ => {}
            }
        }
    }
    Ok(survey.conclude(&CodePoints::default()))
}

/// The code points that `--code-points` asks for. `auto` reads the inputs once, and replaces those
/// that cannot be read again with their bytes.
pub(super) fn resolve(inputs: &mut [Input], common: &Common) -> anyhow::Result<CodePoints> {
    match &common.code_points {
        None => Ok(CodePoints::default()),
        Some(path) if path.as_os_str() == "auto" => infer(inputs, common),
        Some(path) => load(path).with_context(|| format!("--code-points {}", path.display())),
    }
}

fn load(path: &Path) -> anyhow::Result<CodePoints> {
    ensure!(path.exists(), "no such file; give a TOML file or `auto`");
    let mut bytes = Vec::new();
    File::open(path)?.take(MAX_FILE + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() as u64 <= MAX_FILE, "is over 1 MiB; a short TOML file is expected");
    Ok(CodePoints::parse(&bytes)?)
}

fn infer(inputs: &mut [Input], common: &Common) -> anyhow::Result<CodePoints> {
    ensure!(
        !inputs.is_empty(),
        "--code-points auto needs a capture; give `decode` the TOML that `code-points` prints"
    );
    inputs.iter_mut().try_for_each(hold)?;
    // The capture's warnings are left to the reading that follows.
    Ok(survey(inputs, common, 0)?.map(|inference| inference.code_points()).unwrap_or_default())
}

/// Reads a pipe to its end and puts its bytes in its place.
fn hold(input: &mut Input) -> anyhow::Result<()> {
    const ADVICE: &str = "save the output of `pcepscope code-points` and give that file";
    let is_pipe = |path: &Path| path.metadata().is_ok_and(|it| !it.is_file() && !it.is_dir());
    let (name, path) = match input {
        Input::Stdin => ("standard input".to_owned(), None),
        Input::Path(path) if is_pipe(path) => (path.display().to_string(), Some(path.clone())),
        _ => return Ok(()),
    };
    let limit = MAX_PIPED_MIB << 20;
    let (done, waiting) = mpsc::channel::<()>();
    let notice =
        format!("--code-points auto waits for the end of {name}; for live input, {ADVICE}");
    thread::spawn(move || {
        if waiting.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
            terminal::diagnose(notice);
        }
    });
    let mut bytes = Vec::new();
    let read = match path {
        None => io::stdin().take(limit + 1).read_to_end(&mut bytes),
        Some(path) => {
            File::open(path).and_then(|pipe| pipe.take(limit + 1).read_to_end(&mut bytes))
        }
    };
    drop(done);
    ensure!(
        read.with_context(|| name.clone())? as u64 <= limit,
        "{name}: --code-points auto reads it twice and holds at most {MAX_PIPED_MIB} MiB; {ADVICE}"
    );
    // The bytes are needed until the process ends, and each reading would copy owned ones.
    *input = Input::Bytes { name, bytes: (&*bytes.leak()).into() };
    Ok(())
}

/// Suggests `--code-points auto`, once, where a search goes by other code points than those given.
pub(super) struct Hint {
    code_points: CodePoints,
    survey: Survey,
    /// How many more messages with lists it looks at.
    left: u32,
}

impl Hint {
    pub(super) fn new(code_points: CodePoints) -> Hint {
        Hint { code_points, survey: Survey::default(), left: HINT_LISTS }
    }

    /// Sees every message on the reader's thread, so it must be nearly free for ordinary ones.
    #[inline]
    pub(super) fn look(&mut self, raw: RawMessage<'_>) -> Option<String> {
        if self.left == 0 || !look(&mut self.survey, raw) {
            return None;
        }
        self.left -= 1;
        let found = self.survey.conclude(&self.code_points)?.contradiction(&self.code_points)?;
        self.left = 0;
        Some(format!(
            "frame {} looks like a forward search (FSPC) with other code points ({found}); \
             try `--code-points auto`, or see `pcepscope code-points`",
            raw.envelope.at.frame
        ))
    }
}
