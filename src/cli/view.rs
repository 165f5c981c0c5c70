//! `pcepscope FILE...` and `demo`: the terminal UI, or a list where there is no terminal.

use super::args::Common;
use super::messages::{self, Display, ListArgs};
use crate::stream::Input;

const DEMO: &[u8] = include_bytes!("../../captures/fspc-p2p-4-as.pcap");

pub(super) fn run(args: ListArgs, common: &Common) -> anyhow::Result<()> {
    show(args.files.inputs(), &args.display, common)
}

pub(super) fn demo(display: Display, common: &Common) -> anyhow::Result<()> {
    show(vec![Input::Bytes { name: "demo".into(), bytes: DEMO.into() }], &display, common)
}

fn show(inputs: Vec<Input>, display: &Display, common: &Common) -> anyhow::Result<()> {
    messages::print(inputs, display, common)
}
