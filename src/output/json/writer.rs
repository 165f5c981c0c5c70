//! Appends JSON's tokens to a buffer.

use std::io::Write;
use std::net::IpAddr;

use crate::pcep::Number;

pub(super) struct Json<'a>(pub(super) &'a mut Vec<u8>);

impl Json<'_> {
    #[inline(always)]
    pub(super) fn text(&mut self, text: &str) -> &mut Self {
        self.0.extend_from_slice(text.as_bytes());
        self
    }

    #[inline(always)]
    pub(super) fn key(&mut self, key: &str) -> &mut Self {
        self.text(",\"").text(key).text("\":")
    }

    pub(super) fn suffixed(&mut self, key: &str, suffix: &str) -> &mut Self {
        self.text(",\"").text(key).text(suffix).text("\":")
    }

    /// The comma before an array's item, unless it is the first.
    #[inline]
    pub(super) fn separate(&mut self) {
        if self.0.last() != Some(&b'[') {
            self.0.push(b',');
        }
    }

    pub(super) fn array<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        write: impl Fn(&mut Self, T),
    ) {
        self.text("[");
        for item in items {
            self.separate();
            write(self, item);
        }
        self.text("]");
    }

    #[inline(always)]
    pub(super) fn number(&mut self, number: impl itoa::Integer + TryInto<u8>) {
        match number.try_into() {
            Ok(digit @ 0..10) => self.0.push(b'0' + digit),
            Ok(small @ 10..100) => self.0.extend([b'0' + small / 10, b'0' + small % 10]),
            _ => self.0.extend(itoa::Buffer::new().format(number).as_bytes()),
        }
    }

    #[inline]
    pub(super) fn boolean(&mut self, value: bool) {
        if value {
            self.text("true")
        } else {
            self.text("false")
        };
    }

    /// JSON has no infinity and no NaN: they are null, and the companion key names them.
    pub(super) fn float(&mut self, number: f32) {
        if !number.is_finite() {
            self.text("null");
        } else if number.fract() == 0.0 && number.abs() <= 16_777_216.0 {
            self.number(number as i32);
        } else {
            let _ = write!(self.0, "{}", Number(number));
        }
    }

    pub(super) fn address(&mut self, address: IpAddr) {
        let IpAddr::V4(v4) = address else { return self.plain(address) };
        for (separator, octet) in b"\"...".iter().zip(v4.octets()) {
            self.0.push(*separator);
            self.number(octet);
        }
        self.0.push(b'"');
    }

    pub(super) fn hex(&mut self, bytes: &[u8]) {
        self.name(&hex::encode(bytes));
    }

    /// A string of ours that needs no escapes.
    #[inline]
    pub(super) fn name(&mut self, name: &str) {
        self.text("\"").text(name).text("\"");
    }

    /// A value whose text needs no escapes.
    pub(super) fn plain(&mut self, value: impl std::fmt::Display) {
        let _ = write!(self.0, "\"{value}\"");
    }

    pub(super) fn formatted(&mut self, value: impl std::fmt::Display) {
        self.0.push(b'"');
        let _ = std::fmt::write(self, format_args!("{value}"));
        self.0.push(b'"');
    }

    pub(super) fn string(&mut self, text: &str) {
        self.0.push(b'"');
        let _ = std::fmt::Write::write_str(self, text);
        self.0.push(b'"');
    }
}

/// Appends the inside of a string. All but printable ASCII is escaped, beyond what JSON requires,
/// so that captured text is harmless on a terminal too.
impl std::fmt::Write for Json<'_> {
    fn write_str(&mut self, text: &str) -> std::fmt::Result {
        let is_plain = |byte: u8| matches!(byte, b' '..=b'~') && byte != b'"' && byte != b'\\';
        if text.bytes().fold(true, |plain, byte| plain & is_plain(byte)) {
            self.text(text);
            return Ok(());
        }
        for unit in text.encode_utf16() {
            match u8::try_from(unit) {
                Ok(byte) if is_plain(byte) => self.0.push(byte),
                Ok(byte @ (b'"' | b'\\')) => self.0.extend([b'\\', byte]),
                _ => drop(write!(self.0, "\\u{unit:04x}")),
            }
        }
        Ok(())
    }
}
