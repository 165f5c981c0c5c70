//! Tells text from raw bytes, and reads it in whatever encoding an editor or a shell saved it.

/// Raw PCEP has a control character in its first header, or else many.
const HEAD: usize = 8;

/// The text with `\n` at the end of each line, or `None` for raw bytes.
pub(super) fn decode(input: &[u8]) -> Option<String> {
    let text = match input {
        [0xff, 0xfe, 0, 0, rest @ ..] => utf32(rest, u32::from_le_bytes),
        [0, 0, 0xfe, 0xff, rest @ ..] => utf32(rest, u32::from_be_bytes),
        [0xff, 0xfe, rest @ ..] => utf16(rest, u16::from_le_bytes),
        [0xfe, 0xff, rest @ ..] => utf16(rest, u16::from_be_bytes),
        [9..=255, 0, 9..=255, 0, 9..=255, 0, 9..=255, 0, ..] => utf16(input, u16::from_le_bytes),
        [0, 9..=255, 0, 9..=255, 0, 9..=255, 0, 9..=255, ..] => utf16(input, u16::from_be_bytes),
        // Hex is ASCII, so it does not matter which code page the prose around it is in.
        _ => String::from_utf8_lossy(input).into_owned(),
    };
    let is_binary = |c: &char| matches!(c, '\0'..='\x06' | '\x0e'..='\x19' | '\x1c'..='\x1f');
    let is_raw = text.chars().take(HEAD).any(|c| is_binary(&c))
        || text.chars().filter(is_binary).count() > text.len() / 20;
    (!is_raw).then(|| text.trim_start_matches('\u{feff}').replace("\r\n", "\n").replace('\r', "\n"))
}

fn utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> String {
    String::from_utf16_lossy(&bytes.as_chunks().0.iter().copied().map(unit).collect::<Vec<_>>())
}

fn utf32(bytes: &[u8], unit: fn([u8; 4]) -> u32) -> String {
    let characters = bytes.as_chunks().0.iter().map(|&bytes| char::from_u32(unit(bytes)));
    characters.map(|c| c.unwrap_or(char::REPLACEMENT_CHARACTER)).collect()
}
