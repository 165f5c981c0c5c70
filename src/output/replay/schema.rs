//! The JSON Schema of `replay --format json`.

use serde_json::{Value, json};

use crate::output::schema::terms::{
    Property, error_code, list, named, nullable, object, of, or_null, strings, time, version,
};

/// Draft 2020-12.
pub(crate) fn schema() -> Value {
    let mut schema = json!({
        "$schema": "https://json-schema.org/draft/2020-12/schema",
        "title": "pcepscope replay --format json",
        "description": "The multi-domain path computations of a capture.",
    });
    let document = object(
        vec![
            version(),
            ("computations", list(named("computation")), "In order of first frame."),
            ("hierarchy", list(parent()), "The parent PCEs that the Opens show."),
        ],
        vec![],
    );
    for (key, value) in document.as_object().into_iter().flatten() {
        schema[key] = value.clone();
    }
    schema["$defs"] = json!({
        "computation": computation(),
        "step": step(),
        "answer": object(result(), vec![]),
        "node": node(),
        "change": change(),
    });
    schema
}

/// What a computation and a single reply have in common.
fn result() -> Vec<Property> {
    let outcomes = json!({ "enum": ["path", "no-path", "error", "incomplete"] });
    vec![
        ("outcome", outcomes, "`incomplete` if the capture holds no readable result."),
        ("paths", list(strings()), "Each path's hops. A SERO is completed from the source."),
        ("path_costs", list(or_null("number")), "The cost of each of `paths`, where known."),
        ("cost", or_null("number"), "As the reply gives it: of the first path or a whole tree."),
        ("reasons", strings(), "Why there is no path, from the NO-PATH object."),
        ("errors", list(error_code()), "The errors of a PCErr."),
        ("unreachable", strings(), "The leaves named in UNREACH-DESTINATION."),
    ]
}

fn computation() -> Value {
    let pce = vec![
        ("address", of("string"), "The PCE."),
        ("domains", strings(), "The domains that it is seen to serve."),
        ("seconds", of("number"), "How long the computation waited for it."),
    ];
    let segment = vec![
        ("child", of("string"), "The child PCE that was asked."),
        ("source", or_null("string"), "Where the segment begins."),
        ("destinations", strings(), "Where it ends."),
        ("request_frame", or_null("integer"), "The parent's request, if it was captured."),
        ("reply_frame", or_null("integer"), "The child's answer; null if there was none."),
        ("used", of("boolean"), "Whether it is part of the final path."),
        ("answer", nullable(named("answer")), "What the child answered."),
    ];
    let kinds = json!({ "enum": ["fspc-p2p", "fspc-p2mp", "hpce", "brpc"] });
    let mut properties = vec![
        ("number", of("integer"), "Its place among the capture's computations, from 1."),
        ("kind", kinds, "The procedure."),
        ("source", or_null("string"), "Null if no captured message names it."),
        ("destinations", strings(), "In the order of the request."),
        ("domain_sequence", strings(), "The domains that the result crosses, as far as shown."),
        ("sequence_only", of("boolean"), "H-PCE: only the sequence of domains was asked for."),
        ("delivered", of("boolean"), "Whether the result is seen to reach whoever asked first."),
        ("gaps", of("integer"), "How many steps have `gap` set."),
        ("seconds", of("number"), "From the first step to the last."),
        ("pces", list(object(pce, vec![])), "The PCEs, in order of appearance."),
        ("segments", list(object(segment, vec![])), "H-PCE: what the parent asked its children."),
        ("steps", list(named("step")), "One for each message."),
    ];
    properties.extend(result());
    object(properties, vec![])
}

fn step() -> Value {
    let actions = json!({ "enum": [
        "ask", "hand-over", "forward", "ask-segment", "segment", "vspt", "answer", "cancel",
        "repeat", "fragment", "late",
    ] });
    object(
        vec![
            ("frame", of("integer"), "The frame that completed the message."),
            ("time", time(), "That frame's time, in RFC 3339."),
            ("session", of("integer"), "The session's number."),
            ("from", of("string"), "The sender."),
            ("to", of("string"), "The receiver."),
            ("message", of("string"), "The message type, such as `PCReq`."),
            ("request_id", of("integer"), "The Request-ID-number on this session."),
            ("action", actions, "What the message does for the computation."),
            ("holder", of("string"), "Who has the computation afterwards."),
            ("gap", of("boolean"), "The capture lacks messages before this one."),
            ("guess", of("boolean"), "It could as well belong to another computation."),
            ("damaged", of("boolean"), "The message is malformed or only partly captured."),
            ("sentence", of("string"), "The step in words, which may change between releases."),
            (
                "answer",
                nullable(named("answer")),
                "What a reply or PCErr says; of a VSPT, its branches.",
            ),
        ],
        vec![
            ("transfer", of("boolean"), "FSPC: the T bit of the RP."),
            ("changes", list(named("change")), "FSPC: in an order deduced from the costs."),
            ("candidates", list(named("node")), "FSPC: as the message carried them."),
            ("tree", list(named("node")), "FSPC: the result tree as the message carried it."),
        ],
    )
}

/// What a node and a change to it have in common.
fn reach() -> Vec<Property> {
    vec![
        ("node", of("string"), "The node's address."),
        ("cost", or_null("number"), "From the source; null if infinite or not given."),
        ("previous", or_null("string"), "Its predecessor."),
    ]
}

fn node() -> Value {
    let membership = vec![
        ("domain", of("string"), "Such as `AS64501` or `area 0.0.0.1`."),
        ("added", of("boolean"), "C: this domain added the node."),
        ("expanded", of("boolean"), "V: the node has been expanded in this domain."),
    ];
    let mut properties = reach();
    properties.extend([
        ("hop_count", or_null("integer"), "From the source."),
        ("added_by", or_null("string"), "The PCE in its PCE-ID TLV."),
        ("source", of("boolean"), "The S flag."),
        ("destination", of("boolean"), "The D flag."),
        ("domains", list(object(membership, vec![])), "Its DOMAIN-ID TLVs."),
    ]);
    object(properties, vec![])
}

fn change() -> Value {
    let effects = json!({ "enum": [
        "added", "improved", "rerouted", "expanded", "grafted", "dropped", "raised", "altered",
        "ungrafted",
    ] });
    let mut properties = reach();
    properties.extend([
        ("change", effects, "What happened to the node. The last four are faults."),
        ("deduced", of("boolean"), "It follows from the final path, not from lists on the wire."),
    ]);
    let optional = vec![
        ("domain", of("string"), "Where it was expanded."),
        ("old_cost", or_null("number"), "Before it was improved, rerouted, raised or altered."),
        ("old_previous", or_null("string"), "Its predecessor before that."),
    ];
    object(properties, optional)
}

fn parent() -> Value {
    let child = vec![
        ("address", of("string"), "The child PCE."),
        ("domains", strings(), "From its Open."),
        ("requests", of("integer"), "Its requests to the parent (RFC 8685 §6.4)."),
        ("successes", of("integer"), "Those that got a path or a sequence of domains."),
        ("failures", of("integer"), "Those that got NO-PATH or a PCErr."),
        ("unauthorized", of("integer"), "The failures with error 28/2."),
    ];
    let children = list(object(child, vec![]));
    object(
        vec![("parent", of("string"), "The parent PCE."), ("children", children, "By address.")],
        vec![],
    )
}
