//! The schemas of `summary`, `check`, `lsps` and `fields`.

use serde_json::Value;

use super::messages::finding;
use super::terms::{Property, counts, list, nullable, object, of, or_null, strings, time, version};

fn record(properties: Vec<Property>) -> Value {
    object(properties, vec![])
}

fn role() -> Property {
    ("role", of("string"), "`pcc`, `pce`, `child-pce`, `parent-pce` or `unknown`.")
}

pub(super) fn summary() -> Value {
    record(vec![
        version(),
        ("frames", of("integer"), "All packets read."),
        ("pcep_frames", of("integer"), "Those of PCEP connections."),
        ("duplicate_frames", of("integer"), "Packets that were seen in more than one file."),
        ("skipped", counts(), "The other packets, by reason."),
        ("start", nullable(time()), "The time of the first packet."),
        ("duration", of("number"), "Seconds from the first packet to the last."),
        ("messages", of("integer"), "How many messages there are."),
        ("sessions", list(session()), "One for each TCP connection."),
    ])
}

fn session() -> Value {
    let how = "`close`, `error`, `fin`, `reset`, `replaced`, `never-connected`, `not-followed`, \
               or `open` if it had not ended.";
    let ending = record(vec![
        ("how", of("string"), how),
        ("by", or_null("string"), "The address that ended it."),
        ("reason", or_null("integer"), "The reason in the Close."),
        ("text", of("string"), "The same in words."),
    ]);
    record(vec![
        ("session", of("integer"), "Its number, from 1."),
        ("first_frame", of("integer"), "Its first packet."),
        ("last_frame", of("integer"), "Its last packet."),
        ("start", time(), "The time of its first packet."),
        ("duration", of("number"), "In seconds."),
        ("handshake", of("boolean"), "Whether the capture has the start of the connection."),
        ("up_frame", or_null("integer"), "Where both Opens had been accepted."),
        ("authentication", or_null("string"), "How its TCP segments are signed."),
        ("encrypted", of("boolean"), "Whether it runs over TLS."),
        ("messages", of("integer"), "How many messages it has."),
        ("ending", ending, "How it ended."),
        ("mismatches", strings(), "The capabilities in which the two Opens disagree."),
        ("speakers", list(speaker()), "Its two ends."),
    ])
}

fn speaker() -> Value {
    let times = nullable(record(vec![
        ("count", of("integer"), "How many were measured."),
        ("min", of("number"), "The shortest, in seconds."),
        ("mean", of("number"), "Their mean, in seconds."),
        ("max", of("number"), "The longest, in seconds."),
    ]));
    record(vec![
        ("address", of("string"), "Its address."),
        ("port", of("integer"), "Its TCP port."),
        role(),
        ("captured", of("boolean"), "Whether the capture has any packet from it."),
        ("gaps", of("boolean"), "Whether the capture lacks bytes that it sent."),
        ("open", nullable(open()), "What its Open says."),
        ("sent", counts(), "Its messages, by type."),
        ("lsps", of("integer"), "How many LSPs it has reported and not removed."),
        ("unanswered", of("integer"), "Requests, updates and initiations without an answer."),
        ("reply_times", times.clone(), "From a request to its reply."),
        ("report_times", times, "From an update or initiation to its report."),
    ])
}

fn open() -> Value {
    let sr = record(vec![
        ("msd", of("integer"), "The maximum SID depth."),
        ("unlimited_msd", of("boolean"), "The X flag."),
        ("resolves_nai", of("boolean"), "The N flag."),
        ("pre_standard", of("boolean"), "Whether it came only as a TLV of its own."),
    ]);
    record(vec![
        ("frame", of("integer"), "The frame of the Open."),
        ("keepalive", of("integer"), "In seconds."),
        ("dead_timer", of("integer"), "In seconds."),
        ("stateful", of("boolean"), "Whether it has STATEFUL-PCE-CAPABILITY."),
        ("stateful_flags", strings(), "The keys of the flags that are set in it."),
        ("setup_types", list(of("integer")), "The path setup types that it supports."),
        ("sr", nullable(sr), "Its SR-MPLS capability."),
        ("srv6", of("boolean"), "Whether it has the SRv6 capability."),
        ("association_types", nullable(list(of("integer"))), "Its ASSOC-Type-List."),
        ("objective_functions", nullable(list(of("integer"))), "Its OF-List."),
        ("p2mp", of("boolean"), "Whether it has P2MP-CAPABLE."),
        ("hpce", of("boolean"), "Whether it has H-PCE-CAPABILITY."),
        ("wants_parent", of("boolean"), "Whether it asks the peer to be its parent."),
        ("domains", strings(), "The domains that it names."),
    ])
}

pub(super) fn check() -> Value {
    let mut entry = finding();
    entry.extend([
        ("count", of("integer"), "How often this speaker did it."),
        ("repeat_frames", list(of("integer")), "The frames of the first few repeats."),
        ("last_frame", of("integer"), "The frame of the last."),
    ]);
    let speaker = record(vec![
        ("address", of("string"), "Its address."),
        role(),
        ("errors", of("integer"), "Its findings of severity `error`."),
        ("warnings", of("integer"), "Its findings of severity `warning`."),
        ("notes", of("integer"), "Its findings of severity `note`."),
    ]);
    record(vec![
        version(),
        ("messages", of("integer"), "How many messages were checked."),
        ("findings", list(record(entry)), "Each stands for all its repeats by one speaker."),
        ("speakers", list(speaker), "The tally."),
    ])
}

pub(super) fn lsps() -> Value {
    let event = record(vec![
        ("frame", of("integer"), "The frame of the message."),
        ("time", time(), "Its time."),
        ("srp_id", of("integer"), "Its SRP-ID-number; 0 for none."),
        ("text", of("string"), "What happened."),
    ]);
    let lsp = vec![
        ("session", of("integer"), "The session that reported it."),
        ("pcc", of("string"), "The PCC's address."),
        ("pce", of("string"), "The PCE's address."),
        ("plsp_id", of("integer"), "The PCC's number for it."),
        ("name", or_null("string"), "Its symbolic name."),
        ("source", or_null("string"), "Its head end."),
        ("destination", or_null("string"), "Its tail end."),
        ("setup_type", of("integer"), "Its path setup type."),
        ("state", of("string"), "Its operational state, such as `UP`."),
        ("administrative", of("boolean"), "The A flag."),
        ("delegated", of("boolean"), "The D flag."),
        ("create", of("boolean"), "The C flag."),
        ("initiated", of("boolean"), "Whether the capture has the PCInitiate that made it."),
        ("path", nullable(strings()), "The hops of its ERO."),
        ("actual_path", nullable(strings()), "The hops of its RRO."),
        ("binding", or_null("string"), "Its binding label or SID."),
        ("bandwidth", or_null("number"), "In bytes per second."),
        ("first_frame", of("integer"), "Its first report."),
        ("last_frame", of("integer"), "Its last report."),
        ("reports", of("integer"), "How often it was reported."),
        ("path_changes", of("integer"), "How often its path changed."),
        ("removed_frame", or_null("integer"), "The report that removed it."),
        ("session_end_frame", or_null("integer"), "Where its session ended."),
    ];
    let history = ("history", list(event), "With --history, what happened to it.");
    record(vec![
        version(),
        ("at_frame", or_null("integer"), "The frame given with --at."),
        ("lsps", list(object(lsp, vec![history])), "The LSPs as the reports built them."),
    ])
}

pub(super) fn fields() -> Value {
    let value = record(vec![
        ("number", of("integer"), "The value."),
        ("name", of("string"), "A name for it."),
        ("of_type", or_null("integer"), "The Error-Type, class or the like under which it holds."),
    ]);
    let types =
        "`element`, `flag`, `integer`, `float`, `seconds`, `date`, `address`, `text` or `bytes`.";
    let field = record(vec![
        ("name", of("string"), "Its name in filters and after -e."),
        ("type", of("string"), types),
        ("label", of("string"), "What it is."),
        ("reference", or_null("string"), "Where it is defined."),
        ("wireshark", of("boolean"), "Whether it is Wireshark's name, with Wireshark's values."),
        ("alias_of", or_null("string"), "Our name for the field that an alias reads."),
        ("values", list(value), "The names of its values."),
    ]);
    record(vec![version(), ("fields", list(field), "The fields that match the search.")])
}
