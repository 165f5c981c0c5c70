//! Entry points for the fuzz targets in `fuzz/`.

use etherparse::{PacketBuilder, TcpHeader};

use crate::stream::audit::audit;
use crate::stream::{Input, Reader};

/// Reads the bytes as a capture file.
pub fn reader(bytes: &[u8]) {
    read(vec![bytes.to_vec()]);
}

/// Reads the bytes as a script of TCP segments, so that every input reaches the reassembler.
///
/// A step is 8 bytes and then the payload: options, TCP flags, the sequence and acknowledgment
/// numbers as changes to those expected, the payload's length and the time that passes.
pub fn reassembler(mut script: &[u8]) {
    const RAW_IP_HEADER: [u32; 6] = [0xa1b2_c3d4, 0x0004_0002, 0, 0, 0xffff, 101];
    let header = RAW_IP_HEADER.map(u32::to_le_bytes).concat();
    let mut files = vec![header.clone()];
    let mut next = [[u32::MAX - 40, 5000]; 2];
    let mut micros = 0u64;
    while let Some((&[options, flags, s0, s1, a0, a1, length, delay], rest)) =
        script.split_first_chunk()
    {
        let payload;
        (payload, script) = rest.split_at(rest.len().min(length.into()));
        let [from, flow, file, snapped, stays] =
            [0, 1, 2, 3, 4].map(|bit| usize::from(options >> bit & 1));
        let change = |bytes| i32::from(i16::from_le_bytes(bytes)) << (options >> 6) * 5;
        let ports = [40000, [4189, 14189][flow]];
        let seq = next[flow][from].wrapping_add_signed(change([s0, s1]));
        let mut tcp = TcpHeader::new(ports[from], ports[1 - from], seq, u16::MAX);
        tcp.acknowledgment_number = next[flow][1 - from].wrapping_add_signed(change([a0, a1]));
        [tcp.fin, tcp.syn, tcp.rst] = [1, 2, 4].map(|flag| flags & flag != 0);
        tcp.ack = flags & 0x10 == 0;
        if stays == 0 {
            let used = payload.len() as u32 + u32::from(tcp.syn) + u32::from(tcp.fin);
            next[flow][from] = seq.wrapping_add(used);
        }
        let hosts = [[192, 0, 2, 1], [192, 0, 2, 100]];
        let mut packet = Vec::new();
        let builder = PacketBuilder::ipv4(hosts[from], hosts[1 - from], 64).tcp_header(tcp);
        builder.write(&mut packet, payload).expect("a payload of under 256 bytes fits");
        let captured = packet.len() - snapped * payload.len() / 2;
        micros += u64::from(delay).pow(3) * 10;
        let record = [micros / 1_000_000, micros % 1_000_000, captured as u64, packet.len() as u64];
        files.resize(files.len().max(file + 1), header.clone());
        files[file].extend(record.iter().flat_map(|&word| (word as u32).to_le_bytes()));
        files[file].extend(&packet[..captured]);
    }
    read(files);
}

/// Reads the bytes as a script of PCEP messages on several sessions.
pub fn dissector(bytes: &[u8]) {
    crate::fuzzing_hooks::conversation(bytes);
}

fn read(files: Vec<Vec<u8>>) {
    let input = |bytes: Vec<u8>| Input::Bytes { name: "fuzz".to_owned(), bytes: bytes.into() };
    let inputs: Vec<_> = files.into_iter().map(input).collect();
    match Reader::open(&inputs, &[]) {
        Ok(mut reader) => audit(&mut reader, |_| ()),
        Err(error) => assert!(error.to_string().starts_with("fuzz: ")),
    }
}
