//! `pcepscope FILE...` and `demo`: the terminal UI, or a list where there is no terminal.

use anyhow::Context;

use super::args::Common;
use super::code_points::Hint;
use super::messages::{self, Display, ListArgs};
use super::source::Source;
use super::terminal;
use crate::stream::Input;
use crate::tui;

const DEMO: &[u8] = include_bytes!("../../captures/fspc-p2p-4-as.pcap");

pub(super) fn run(args: ListArgs, common: &Common) -> anyhow::Result<()> {
    show(args.files.inputs(), &args.display, common)
}

pub(super) fn demo(display: Display, common: &Common) -> anyhow::Result<()> {
    show(vec![Input::Bytes { name: "demo".into(), bytes: DEMO.into() }], &display, common)
}

fn show(inputs: Vec<Input>, display: &Display, common: &Common) -> anyhow::Result<()> {
    let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
    if display.tree || display.hex || is_dumb || !terminal::is_interactive() {
        return messages::print(inputs, display, common);
    }
    let text = display.filter.as_deref().map(str::trim).filter(|text| !text.is_empty());
    let filter = text.map(str::to_owned).zip(Some(messages::filter(text)?));
    let Source { reader, code_points, .. } = Source::open(inputs, common)?;
    let colored = std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    let options = tui::Options { code_points, time: display.time(), filter, colored };
    let mut hint = Hint::new(code_points);
    tui::run(reader, options, move |raw| hint.look(raw)).context("the terminal")
}
