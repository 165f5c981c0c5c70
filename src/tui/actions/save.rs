//! Saves the filtered messages as `export --format json` would write them.

use std::fs::File;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Job;
use crate::output::{json, table};
use crate::tui::model::Reading;
use crate::tui::state::{App, Prompt, Purpose};

/// It writes beside its target and renames at the end, so that a save that fails or is cancelled
/// leaves the target as it was.
pub(in crate::tui) struct Saving {
    name: String,
    target: PathBuf,
    draft: PathBuf,
    overwrite: bool,
    out: BufWriter<File>,
    /// Taken once the filter has caught up.
    pub(super) messages: Vec<usize>,
    pub(super) written: usize,
    buffer: Vec<u8>,
    encoder: json::Encoder,
}

impl Saving {
    fn begin(name: &str, overwrite: bool) -> io::Result<Saving> {
        let home = name.strip_prefix("~/").zip(std::env::home_dir());
        let named = home.map_or_else(|| name.into(), |(rest, home)| home.join(rest));
        let target = named.canonicalize().unwrap_or(named);
        if target.exists() && !target.is_file() {
            return Err(io::Error::other("it is not a regular file"));
        }
        refuse_existing(&target, overwrite)?;
        let draft = target.with_added_extension(format!("{}.part", std::process::id()));
        let out = BufWriter::with_capacity(1 << 16, File::create_new(&draft)?);
        let (name, messages, buffer) = (name.to_owned(), Vec::new(), Vec::new());
        Ok(Saving {
            name,
            target,
            draft,
            overwrite,
            out,
            messages,
            written: 0,
            buffer,
            encoder: json::Encoder::default(),
        })
    }

    /// Writes one more message, or the end. Tells whether that was all.
    fn write(&mut self, app: &App) -> io::Result<bool> {
        let (start, end) = json::document_parts();
        if self.written == 0 {
            self.messages = app.listing.matches().collect();
            self.out.write_all(start.as_bytes())?;
        }
        let Some(&index) = self.messages.get(self.written) else {
            self.out.write_all(end.as_bytes())?;
            self.out.flush()?;
            refuse_existing(&self.target, self.overwrite)?;
            return std::fs::rename(&self.draft, &self.target).map(|()| true);
        };
        self.buffer.clear();
        self.buffer.extend(if self.written == 0 { "\n" } else { ",\n" }.as_bytes());
        app.capture.with(index, |shown| self.encoder.message(&mut self.buffer, shown, false));
        self.written += 1;
        self.out.write_all(&self.buffer).map(|()| false)
    }
}

impl Drop for Saving {
    fn drop(&mut self) {
        // After a whole save there is no draft left.
        let _ = std::fs::remove_file(&self.draft);
    }
}

fn refuse_existing(target: &Path, overwrite: bool) -> io::Result<()> {
    let exists = target.symlink_metadata().is_ok();
    if exists && !overwrite { Err(ErrorKind::AlreadyExists.into()) } else { Ok(()) }
}

impl App {
    pub(super) fn save(&mut self, name: &str, overwrite: bool) {
        if matches!(self.job, Some(Job::Save(_))) {
            return self.complain("Wait until the messages are saved");
        }
        match Saving::begin(name, overwrite) {
            Ok(saving) => self.job = Some(Job::Save(saving)),
            Err(error) if error.kind() == ErrorKind::AlreadyExists && !overwrite => {
                self.prompt = Some(Prompt::new(Purpose::Overwrite, name));
            }
            Err(error) => self.complain(format!("Cannot save {name}: {error}")),
        }
    }

    /// Hands the save back unless it is over.
    pub(super) fn save_on(&mut self, mut saving: Saving) -> Option<Saving> {
        match saving.write(self) {
            Ok(false) => return Some(saving),
            Ok(true) => {
                let messages = table::count(saving.written as u64, "message");
                let part = if self.capture.reading == Reading::Done {
                    ""
                } else {
                    "; more may follow in the capture"
                };
                self.inform(format!("Saved {messages} to {}{part}", saving.name));
            }
            Err(error) => self.complain(format!("Cannot save {}: {error}", saving.name)),
        }
        None
    }
}
