//! What an image file says of its colours, as a profile.
//!
//! A PNG's cICP chunk comes first, and then an ICC profile. As in a browser, one that is damaged or
//! unknown is passed over, since the picture is still worth showing. gAMA and cHRM chunks are not
//! read: many programs write them without meaning them, and most ignore them.

use std::borrow::Cow;

use image::{ImageDecoder, ImageFormat};
use moxcms::{
    CicpProfile, ColorProfile, MatrixCoefficients, ToneReprCurve, TransferCharacteristics,
    curve_from_gamma,
};
use plyfold_textures::contain_panic;

pub(crate) fn declared_profile(
    bytes: &[u8],
    format: ImageFormat,
    cicp: &[u8],
    decoder: &mut impl ImageDecoder,
) -> Option<ColorProfile> {
    if let Some(profile) = parse_cicp(cicp).and_then(from_cicp) {
        return Some(profile);
    }
    let icc = match format {
        ImageFormat::Bmp => icc_of_bmp(bytes)?.to_vec(),
        _ => decoder.icc_profile().ok()??,
    };
    let profile = contain_panic(|| ColorProfile::new_from_slice(&icc))
        .ok()?
        .ok()?;
    // The curves of an HDR profile only stand in for what its cICP tag says.
    let hdr = profile
        .cicp
        .filter(|cicp| peak_nits(cicp.transfer_characteristics).is_some());
    hdr.and_then(from_cicp).or(Some(profile))
}

/// The file without its cICP chunk, and the chunk's content. `image` does not pass that on, and
/// refuses a file in which it is wrong.
pub(crate) fn split_off_cicp(bytes: &[u8], format: ImageFormat) -> (Cow<'_, [u8]>, &[u8]) {
    const SIGNATURE: usize = 8;
    const CHECKSUM: usize = 4;
    let mut rest = bytes.get(SIGNATURE..).unwrap_or_default();
    while format == ImageFormat::Png
        && let Some((&length, after)) = rest.split_first_chunk()
        && let Some((kind, after)) = after.split_first_chunk()
        && kind != b"IDAT"
        && let Some((content, after)) = after.split_at_checked(u32::from_be_bytes(length) as usize)
        && let Some(after) = after.get(CHECKSUM..)
    {
        if kind == b"cICP" {
            let before = &bytes[..bytes.len() - rest.len()];
            return ([before, after].concat().into(), content);
        }
        rest = after;
    }
    (bytes.into(), &[])
}

/// Only RGB in the full range, as in browsers.
fn parse_cicp(chunk: &[u8]) -> Option<CicpProfile> {
    const XYZ: u8 = 10;
    let &[primaries, transfer, 0, 1] = chunk else {
        return None;
    };
    if primaries == XYZ {
        return None;
    }
    Some(CicpProfile {
        color_primaries: primaries.try_into().ok()?,
        transfer_characteristics: transfer.try_into().ok()?,
        matrix_coefficients: MatrixCoefficients::Identity,
        full_range: true,
    })
}

/// The profile that a header of version 5 embeds.
fn icc_of_bmp(bytes: &[u8]) -> Option<&[u8]> {
    const HEADER_START: usize = 14;
    const VERSION_5_LENGTH: usize = 124;
    const EMBEDDED: usize = u32::from_be_bytes(*b"MBED") as usize;
    let header = bytes.get(HEADER_START..)?;
    let word = |at: usize| Some(u32::from_le_bytes(*header.get(at..)?.first_chunk()?) as usize);
    let (header_length, kind, offset, length) = (word(0)?, word(56)?, word(112)?, word(116)?);
    let profile = header.get(offset..)?.get(..length)?;
    (header_length >= VERSION_5_LENGTH && kind == EMBEDDED).then_some(profile)
}

fn from_cicp(cicp: CicpProfile) -> Option<ColorProfile> {
    use TransferCharacteristics::{Bt601, Bt709, Bt202010bit, Bt202012bit};
    let mut profile = ColorProfile::new_from_cicp(cicp);
    // Codes that are not known leave it without curves.
    let standard = profile.red_trc.take()?;
    let transfer = cicp.transfer_characteristics;
    let curve = match (transfer, peak_nits(transfer)) {
        (_, Some(peak)) => tone_curve(transfer, peak),
        // The standard gives the curve of a camera. This is that of the display, by BT.1886.
        (Bt709 | Bt601 | Bt202010bit | Bt202012bit, _) => curve_from_gamma(2.4),
        _ => standard,
    };
    set_curves(&mut profile, curve);
    Some(profile)
}

pub(crate) fn set_curves(profile: &mut ColorProfile, curve: ToneReprCurve) {
    profile.red_trc = Some(curve.clone());
    profile.green_trc = Some(curve.clone());
    profile.blue_trc = Some(curve);
}

/// The luminance of the largest value, if the range is high.
fn peak_nits(transfer: TransferCharacteristics) -> Option<f64> {
    match transfer {
        TransferCharacteristics::Smpte2084 => Some(10_000.0),
        TransferCharacteristics::Hlg => Some(1_000.0),
        _ => None,
    }
}

/// Brings a high range into that of sRGB by Reinhard's curve: shadows stay as bright as they are,
/// and 1,000 nits become white.
fn tone_curve(transfer: TransferCharacteristics, peak_nits: f64) -> ToneReprCurve {
    /// The white of paper and of text, by BT.2408.
    const WHITE_NITS: f64 = 203.0;
    const BRIGHTEST: f64 = 1_000.0 / WHITE_NITS;
    const STEPS: u16 = 4095;
    let entry = |step| {
        let light = transfer.linearize(f64::from(step) / f64::from(STEPS)) * peak_nits / WHITE_NITS;
        let mapped = light * (1.0 + light / (BRIGHTEST * BRIGHTEST)) / (1.0 + light);
        (mapped.min(1.0) * f64::from(u16::MAX)).round() as u16
    };
    ToneReprCurve::Lut((0..=STEPS).map(entry).collect())
}
