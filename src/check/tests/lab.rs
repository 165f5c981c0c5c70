//! A PCC and a PCE whose conversation a test scripts.

use crate::analysis::Sessions;
use crate::check::{Checker, Entry};
use crate::pcep::CodePoints;
use crate::stream::{Batch, Input, Reader};
use crate::support::pcap::{Conn, Pcap};
use crate::support::wire::*;

pub(super) const PCC: &str = "192.0.2.1";
pub(super) const PCE: &str = "192.0.2.100";

/// U and I
pub(super) const ACTIVE: u32 = 5;

pub(super) struct Lab {
    pub(super) pcap: Pcap,
    pub(super) conn: Conn,
    /// Bytes to take off the end of the file.
    pub(super) cut: usize,
}

impl Lab {
    /// A TCP connection, and nothing on it yet.
    pub(super) fn connected() -> Lab {
        let mut pcap = Pcap::new();
        let conn = pcap.connect(PCC, 40000, PCE);
        Lab { pcap, conn, cut: 0 }
    }

    /// A session that is up, with these TLVs in the Opens.
    pub(super) fn with(pcc: &[Bytes], pce: &[Bytes]) -> Lab {
        Lab::connected().open(pcc, pce)
    }

    pub(super) fn open(self, pcc: &[Bytes], pce: &[Bytes]) -> Lab {
        self.pcc(open(pcc)).pce(open(pce)).pcc(keepalive()).pce(keepalive())
    }

    pub(super) fn plain() -> Lab {
        Lab::with(&[], &[])
    }

    /// A stateful SR session with these flags and further TLVs in both Opens. The PCC's MSD is 4.
    pub(super) fn unsynced(flags: u32, more: &[Bytes]) -> Lab {
        let tlvs = |sr| [&[stateful(flags), sr], more].concat();
        Lab::with(&tlvs(sr_capability(4, 0)), &tlvs(sr_capability(0, 1)))
    }

    /// A stateful SR session whose PCC has reported LSP 4, "four", as delegated and LSP 5, "five".
    pub(super) fn synced() -> Lab {
        Lab::unsynced(ACTIVE, &[]).sync()
    }

    pub(super) fn sync(self) -> Lab {
        let four = report(0, 4, SYNC | DELEGATE, &[name("four")], &[16001]);
        self.pcc(four).pcc(report(0, 5, SYNC, &[name("five")], &[16001])).pcc(end_of_sync())
    }

    /// [`Lab::synced`], after the PCE has created LSP 6, "six".
    pub(super) fn initiated() -> Lab {
        Lab::synced().pce(initiate(1, &[name("six")], &[])).pcc(report(
            1,
            6,
            CREATE | DELEGATE,
            &[name("six")],
            &[16001],
        ))
    }

    pub(super) fn pcc(mut self, bytes: Bytes) -> Lab {
        self.pcap.send(&mut self.conn, 0, &bytes);
        self
    }

    pub(super) fn pce(mut self, bytes: Bytes) -> Lab {
        self.pcap.send(&mut self.conn, 1, &bytes);
        self
    }

    /// The PCC sends what the capture misses.
    pub(super) fn pcc_unseen(mut self, bytes: Bytes) -> Lab {
        self.pcap.send_unseen(&mut self.conn, 0, &bytes);
        self
    }

    pub(super) fn wait(mut self, seconds: u64) -> Lab {
        self.pcap.wait(seconds);
        self
    }

    /// Time passes, with Keepalives both ways.
    pub(super) fn idle(self, seconds: u64) -> Lab {
        (0..seconds / 20).fold(self, |lab, _| lab.wait(20).pcc(keepalive()).pce(keepalive()))
    }

    /// Side 0, the PCC, or side 1 ends the connection.
    pub(super) fn fin(mut self, side: usize) -> Lab {
        self.pcap.fin(&mut self.conn, side);
        self
    }

    /// The PCC connects again from another port.
    pub(super) fn reconnect(mut self) -> Lab {
        self.conn = self.pcap.connect(PCC, self.conn.ends[0].port() + 1, PCE);
        self
    }

    pub(super) fn when(self, condition: bool, step: impl FnOnce(Lab) -> Lab) -> Lab {
        if condition { step(self) } else { self }
    }

    pub(super) fn check(&self) -> Vec<Entry> {
        let mut bytes = self.pcap.to_bytes();
        bytes.truncate(bytes.len() - self.cut);
        check(bytes)
    }

    /// The findings with each packet dropped, with each start and end, and with each direction alone.
    pub(super) fn check_damaged(&self) -> impl Iterator<Item = (String, Vec<Entry>)> {
        let without = |what: String, dropped: &dyn Fn(usize, &Bytes) -> bool| {
            let mut pcap = self.pcap.clone();
            let mut indices = 0..;
            pcap.packets
                .retain(|(_, packet)| indices.next().is_some_and(|index| !dropped(index, packet)));
            (what, check(pcap.to_bytes()))
        };
        // A packet that is only IP and TCP headers is as good as the one before it.
        let telling = (0..self.pcap.packets.len()).filter(|&n| self.pcap.packets[n].1.len() > 40);
        let packets = telling.flat_map(move |n| {
            [
                without(format!("without frame {}", n + 1), &|index, _| index == n),
                without(format!("from frame {}", n + 1), &|index, _| index < n),
                without(format!("up to frame {}", n + 1), &|index, _| index > n),
            ]
        });
        packets.chain([PCC, PCE].map(|source| {
            without(format!("without {source}"), &|_, packet| packet[12..16] == ip(source))
        }))
    }
}

fn check(bytes: Bytes) -> Vec<Entry> {
    let mut reader =
        Reader::open(&[Input::Bytes { name: "lab".into(), bytes: bytes.into() }], &[]).unwrap();
    let (mut batch, mut checker) = (Batch::default(), Checker::default());
    let mut sessions = Sessions::new(CodePoints::default());
    while reader.fill(&mut batch) {
        batch.iter().for_each(|event| sessions.feed(event, &mut checker));
    }
    checker.finish()
}

pub(super) fn labels(labels: &[u32]) -> Bytes {
    ero(&labels.iter().map(|&label| sr_hop(label)).collect::<Vec<_>>())
}

pub(super) fn report(srp_id: u32, plsp_id: u32, flags: u32, tlvs: &[Bytes], path: &[u32]) -> Bytes {
    msg(PCRPT, &[srp(srp_id), lsp(plsp_id, flags, tlvs), labels(path)])
}

pub(super) fn update(srp_id: u32, plsp_id: u32, path: &[u32]) -> Bytes {
    msg(PCUPD, &[srp(srp_id), lsp(plsp_id, DELEGATE, &[]), labels(path)])
}

/// An update of LSP 4 with these hops.
pub(super) fn update_with(hops: &[Bytes]) -> Bytes {
    msg(PCUPD, &[srp(1), lsp(4, DELEGATE, &[]), ero(hops)])
}

pub(super) fn initiate(srp_id: u32, tlvs: &[Bytes], more: &[Bytes]) -> Bytes {
    msg(PCINITIATE, &[&[srp(srp_id), lsp(0, DELEGATE, tlvs), labels(&[16001])], more].concat())
}

pub(super) fn delete(srp_id: u32, plsp_id: u32) -> Bytes {
    msg(PCINITIATE, &[srp_with(srp_id, 1, &[setup_type(1)]), lsp(plsp_id, 0, &[])])
}

pub(super) fn ends() -> Bytes {
    endpoints("10.0.0.1", "10.0.0.9")
}

/// A request with these objects after its END-POINTS.
pub(super) fn request(id: u32, more: &[Bytes]) -> Bytes {
    msg(PCREQ, &[&[rp(id, 0, &[]), ends()], more].concat())
}

/// A reply with these objects after its path.
pub(super) fn reply(id: u32, more: &[Bytes]) -> Bytes {
    msg(PCREP, &[&[rp(id, 0, &[]), path(&["10.0.0.2", "10.0.0.9"])], more].concat())
}

/// The same bytes with one of them changed.
pub(super) fn patched(mut bytes: Bytes, index: usize, value: u8) -> Bytes {
    bytes[index] = value;
    bytes
}
