//! Every flag's position, written down a second time from the IANA registries and the figures.

use crate::pcep::{Field, Kind, registry};

/// A flags field, and its bits in order: `N:` gives the number of the next, and `key*2` is two bits.
const BITS: &[(&str, &str)] = &[
    (
        "rp.flags",
        "13: transfer fspc granularity*2 core_tree fragmented p2mp compressed make_before_break report_order path_key supply_of vspt loose bidirectional reoptimization priority*3",
    ),
    ("no_path.flags", "constraints"),
    (
        "no_path_vector.flags",
        "10: disjoint_unsupported no_disjoint_path no_load_balancing no_label_in_range no_endpoint_label_in_range no_endpoint_label granularity_unsupported no_resource protection_mismatch destination_not_in_domain no_domain_resource unresponsive_child unknown_domain no_rwa p2mp_unreachable no_gco_solution no_gco_migration pks_failure brpc_unavailable unknown_source unknown_destination pce_unavailable",
    ),
    ("metric.flags", "6: computed bound"),
    ("lspa.flags", "6: protection_enforcement local_protection"),
    (
        "svec.flags",
        "18: domain_diverse partial_path_diverse link_direction_diverse srlg_diverse node_diverse link_diverse",
    ),
    (
        "prefix.flags",
        "2: node_id 4: node_protection bandwidth_protection protection_in_use protection_available",
    ),
    (
        "unnumbered.flags",
        "2: node_id 4: node_protection bandwidth_protection protection_in_use protection_available",
    ),
    ("label.flags", "upstream 5: delegation te_link global"),
    (
        "attributes.flags",
        "4: contiguous stitching 7: non_php oob_mapping 10: oam_mep oam_mip srlg_collection loopback",
    ),
    ("recovery.role", "secondary protecting notification operational"),
    ("recovery.segment_state", "in_place required"),
    ("xro.flags", "15: fail"),
    ("monitoring.flags", "19: incomplete overload processing_time general liveness"),
    ("proc_time.flags", "15: estimated"),
    ("inter_layer.flags", "29: triggered multi_layer inter_layer"),
    (
        "lsp.flags",
        "pce_allocation compressed fragmented p2mp create operational*3 administrative remove sync delegate",
    ),
    (
        "stateful.flags",
        "17: relax strict_path path_modification color periodic_scheduling scheduling p2mp_instantiation p2mp_update p2mp triggered_initial_sync delta_sync triggered_resync instantiation include_db_version update",
    ),
    ("srp.flags", "30: control_request remove"),
    ("extended_flags.flags", "gmpls bidirectional granularity*2 strict_path"),
    ("s2ls.flags", "29: operational*3"),
    ("sr.flags", "7: has_algorithm nai_absent sid_absent full_entry mpls"),
    ("sr_capability.flags", "5: algorithm resolves_nai unlimited_msd"),
    ("sr_algorithm.flags", "7: strict"),
    ("srv6.flags", "7: has_algorithm verify has_structure nai_absent sid_absent"),
    ("srv6_capability.flags", "13: algorithm resolves_nai"),
    ("wa.flags", "15: explicit"),
    ("wavelength_allocation.flags", "15: explicit"),
    ("hpce_capability.flags", "31: parent_request"),
    ("hpce_flag.flags", "30: no_reentry domain_sequence"),
    ("association.flags", "15: remove"),
    ("path_protection.flags", "protection_type*6 30: secondary protecting"),
    ("disjointness.flags", "27: strict shortest_path srlg_diverse node_diverse link_diverse"),
    (
        "disjointness_status.flags",
        "27: strict shortest_path srlg_diverse node_diverse link_diverse",
    ),
    ("bidirectional.flags", "30: co_routed reverse"),
    ("gmpls_capability.flags", "29: instantiation update report"),
    ("label_set.flags", "7: loose old upstream"),
    ("schedule.flags", "4: relative pcc_responsible activated has_grace"),
    ("flowspec.flags", "6: lpm remove"),
    ("flow_multicast.flags", "14: any_source any_group"),
    ("pcecc_capability.flags", "30: native_ip label"),
    ("cci.flags", "14: pcc_allocation out_label"),
    ("bpi.flags", "7: tunnel"),
    ("binding.flags", "remove specified_only"),
    ("invalidation.oper", "7: dropping"),
    ("invalidation.config", "7: drop_enabled"),
    ("policy_capability.flags", "27: stateless 29: invalidation enlp priority"),
    ("multipath.flags", "11: composite forward_class opposite 15: weight"),
    ("path_attrib.flags", "28: reverse operational*3"),
    ("backup.flags", "15: pure_backup"),
    ("opposite.flags", "14: link_co_routed node_co_routed"),
    ("forward_class.flags", "mpls_tc 29: forward_class*3"),
    ("node_flags.flags", "destination source on_tree"),
    ("node_domain.flags", "14: added expanded"),
    ("onos_link_state.flags", "31: r"),
    ("onos_pcecc.flags", "31: s"),
];

fn bits(word: &Field) -> String {
    let (mut next, mut words) = (0, Vec::new());
    for part in word.parts {
        let place = part.place.unwrap();
        let first = place.offset - word.place.unwrap().offset;
        if first != next {
            words.push(format!("{first}:"));
        }
        let width = if place.bits > 1 { format!("*{}", place.bits) } else { String::new() };
        words.push(format!("{}{width}", part.key));
        next = first + place.bits;
    }
    words.join(" ")
}

#[test]
fn flags_are_where_the_registries_put_them() {
    let mut words = registry::fields();
    words.retain(|field| matches!(field.kind, Kind::Flags) && !field.parts.is_empty());
    assert_eq!(words.len(), BITS.len());
    for word in words {
        let listed = BITS.iter().find(|(name, _)| word.name.strip_prefix("pcep.") == Some(name));
        assert_eq!(Some(bits(word).as_str()), listed.map(|&(_, bits)| bits), "{word:?}");
    }
}
