//! Filters, columns, `decode`, `fields` and `schema`.

mod columns;
mod decode;
mod fields;
mod schema;
mod synthetic;
mod tshark;
mod validator;

const FRR: &str = "captures/frr/frr-sr-policies.pcap";

fn all_captures() -> Vec<String> {
    let folders = ["", "frr", "replay", "faults", "transport"];
    folders.into_iter().flat_map(crate::run::captures).collect()
}
