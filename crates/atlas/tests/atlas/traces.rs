//! Reading, writing and replaying traces.

use plyfold_atlas::{AllocatorKind, AtlasOptions, Size, Trace};

const TEXT: &str = "1 16 8\n2 3 4\n\n1 16 8\n\n";

#[test]
fn a_recording_reads_back() {
    let mut trace = Trace::new();
    trace.end_frame();
    trace.record(1, Size::new(16, 8));
    trace.record(2, Size::new(3, 4));
    trace.end_frame();
    trace.record(1, Size::new(16, 8));
    assert_eq!(trace.to_string(), TEXT);
    assert!(
        Trace::parse(TEXT.as_bytes())
            .unwrap()
            .frames()
            .eq(trace.frames())
    );
}

#[test]
fn the_ways_that_editors_save_read_alike() {
    let marked = format!("\u{feff}{TEXT}");
    let variants: [Vec<u8>; 10] = [
        marked.clone().into(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        TEXT.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        TEXT.replace('\n', "\r\n").into(),
        TEXT.replace('\n', "\r").into(),
        TEXT.replace(' ', "\t").replace('\n', "  \n").into(),
        b"// sizes\n1, 16.0, 8.00,\n2,3,4 // small\n\n1.0 16 8".into(),
        b"1e0 1.60E+01 8\n2 3 4\n\n1 160e-1 8".into(),
        b"\n# caf\xe9\n 1 16 8 # icon\n  # between\n2 3 4\n\n\n1 16 8".into(),
    ];
    for bytes in variants {
        assert_eq!(
            Trace::parse(&bytes).unwrap().to_string(),
            TEXT,
            "{}",
            bytes.escape_ascii()
        );
    }
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let error = |text: &str| {
        let replay = Trace::parse(text.as_bytes())
            .and_then(|trace| trace.replay(AtlasOptions::new(Size::splat(64))));
        replay.unwrap_err().to_string()
    };
    assert_eq!(
        error("1 2 3\n\n4 5"),
        "line 3: expected `ID WIDTH HEIGHT`, found `4 5`"
    );
    assert_eq!(
        error("1 2 0"),
        "line 1: the height `0` is not a whole number from 1 to 4294967295"
    );
    assert!(error("1 2.5 3").starts_with("line 1: the width `2.5` is not a whole number"));
    assert!(error("1 1.25e1 3").starts_with("line 1: the width `1.25e1` is not a whole number"));
    assert!(
        error("1.23457E+17 1 1").starts_with("line 1: the id `1.23457E+17` is not a whole number")
    );
    assert_eq!(
        error("\"1\"\x1b"),
        r#"line 1: expected `ID WIDTH HEIGHT`, found `"1"\u{1b}`"#
    );
    assert_eq!(
        error("#\n\n7 65 1"),
        "line 3: image 7: an image of 65×1 does not fit a page of 64×64"
    );
}

#[test]
fn occupancy_counts_from_the_first_eviction() {
    // A quarter full, then full, then half full after the evictions of the third frame, then three
    // quarters.
    let trace = Trace::parse(b"0 32 32\n\n0 64 64\n\n1 64 64\n2 64 32\n\n3 32 32").unwrap();
    let replay = trace.replay(AtlasOptions::new(Size::splat(64))).unwrap();
    assert_eq!(
        (
            replay.occupancy,
            replay.stats.evictions,
            replay.stats.uploaded_texels
        ),
        (0.625, 2, 12 * 1024)
    );
}

#[test]
fn the_default_policy_beats_every_plain_allocator() {
    let mut rng = fastrand::Rng::with_seed(1);
    let mut trace = Trace::new();
    for id in 0..12_000 {
        trace.record(id, Size::new(rng.u32(4..28), rng.u32(6..30)));
        if id % 60 == 0 {
            trace.end_frame();
        }
    }
    let options = AtlasOptions::new(Size::splat(512));
    let default = trace.replay(options.clone()).unwrap();
    assert!(default.stats.moved_texels <= default.stats.uploaded_texels);
    for &kind in AllocatorKind::ALL {
        let plain = trace
            .replay(options.clone().allocator(kind).repack(false))
            .unwrap();
        assert!(
            default.occupancy > plain.occupancy,
            "{kind}: {} against {}",
            plain.occupancy,
            default.occupancy
        );
    }
}
