//! The built-in fonts: whole, or as `build.rs` cuts them down.

#[cfg(not(feature = "small-fonts"))]
mod files {
    pub(crate) use damascene_fonts_inter::INTER_VARIABLE as SANS;
    pub(crate) use epaint_default_fonts::{
        EMOJI_ICON as SYMBOLS, HACK_REGULAR as MONO, NOTO_EMOJI_REGULAR as EMOJI,
    };
}

#[cfg(feature = "small-fonts")]
mod files {
    pub(crate) static SANS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/sans.ttf"));
    pub(crate) static MONO: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/mono.ttf"));
    pub(crate) static EMOJI: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/emoji.ttf"));
    pub(crate) static SYMBOLS: &[u8] = include_bytes!(concat!(env!("OUT_DIR"), "/symbols.ttf"));
}

pub(crate) use files::{EMOJI, MONO, SANS, SYMBOLS};
