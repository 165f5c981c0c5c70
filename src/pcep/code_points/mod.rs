//! FSPC's code points. IANA assigned none, so each lab picks its own.

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Deserialize)]
#[serde(default, deny_unknown_fields)]
pub(crate) struct CodePoints {
    pub(crate) rp_fspc_bit: u8,
    pub(crate) rp_transfer_bit: u8,
    pub(crate) node_flags_class: u8,
    pub(crate) node_flags_type: u8,
    pub(crate) previous_node_tlv: u16,
    pub(crate) domain_id_tlv: u16,
    pub(crate) pce_id_tlv: u16,
}

/// Unassigned RP bits and RFC 8356's experimental ranges.
impl Default for CodePoints {
    fn default() -> CodePoints {
        CodePoints {
            rp_fspc_bit: 14,
            rp_transfer_bit: 13,
            node_flags_class: 248,
            node_flags_type: 1,
            previous_node_tlv: 65520,
            domain_id_tlv: 65521,
            pce_id_tlv: 65522,
        }
    }
}
