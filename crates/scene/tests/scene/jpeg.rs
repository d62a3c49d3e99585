//! The scans of JPEG files, whole and cut off.

use plyfold_scene::Picture;

/// cjpeg wrote each from the 41 × 33 texels of `ramp`. Only the last is progressive.
const FILES: [(&str, &[u8]); 6] = [
    (
        "4:2:0, a scan for each component",
        include_bytes!("images/three-scans.jpg"),
    ),
    (
        "4:2:2, a scan for luma and one for chroma",
        include_bytes!("images/two-scans.jpg"),
    ),
    (
        "luma coarser than chroma, a scan for each component",
        include_bytes!("images/coarse-luma.jpg"),
    ),
    (
        "4:2:0, a scan for each component, restarts",
        include_bytes!("images/three-scans-restarts.jpg"),
    ),
    (
        "4:2:2, one scan, restarts",
        include_bytes!("images/one-scan-restarts.jpg"),
    ),
    ("4:2:0, progressive", include_bytes!("images/ten-scans.jpg")),
];

fn ramp(x: u8, y: u8) -> [u8; 4] {
    [40 + 4 * x, 40 + 5 * y, 200 - 2 * x - 2 * y, 255]
}

#[test]
fn any_layout_of_scans_gives_the_picture() {
    for (layout, bytes) in FILES {
        let picture = Picture::decode(bytes).unwrap();
        assert_eq!(picture.size(), (41, 33).into());
        let expected = (0..33).flat_map(|y| (0..41).flat_map(move |x| ramp(x, y)));
        let worst = expected
            .zip(picture.into_bytes())
            .map(|(expected, found)| expected.abs_diff(found))
            .max()
            .unwrap();
        assert!(worst <= 8, "{layout}: off by {worst}");
    }
}

#[test]
fn a_cut_in_any_scan_or_between_two_is_noticed() {
    for (layout, bytes) in FILES {
        let whole = Picture::decode(bytes).unwrap();
        for length in 3..bytes.len() {
            match Picture::decode(&bytes[..length]) {
                Ok(picture) => assert_eq!(
                    picture,
                    whole,
                    "{layout}: {length} of {} bytes",
                    bytes.len()
                ),
                Err(problem) => assert_eq!(
                    problem.to_string(),
                    "cannot be decoded as JPEG: the file is cut off"
                ),
            }
        }
    }
}

#[test]
fn the_end_marker_may_be_missing_or_have_more_behind_it() {
    for (layout, bytes) in FILES {
        let whole = Picture::decode(bytes).unwrap();
        let with_half_a_preview = [bytes, &bytes[..300]].concat();
        for odd in [
            &bytes[..bytes.len() - 1],
            &bytes[..bytes.len() - 2],
            &with_half_a_preview,
        ] {
            assert_eq!(Picture::decode(odd).unwrap(), whole, "{layout}");
        }
    }
}

#[test]
fn the_end_of_a_thumbnail_is_not_the_end_of_the_file() {
    let (_, bytes) = FILES[0];
    let segment = [
        &[0xff, 0xe5][..],
        &(bytes.len() as u16 + 2).to_be_bytes(),
        bytes,
    ]
    .concat();
    let file = [&bytes[..2], &segment, &bytes[2..]].concat();
    assert_eq!(
        Picture::decode(&file[..file.len() - 2]).unwrap(),
        Picture::decode(bytes).unwrap()
    );
    assert!(
        Picture::decode(&file[..file.len() - 20])
            .unwrap_err()
            .to_string()
            .ends_with("the file is cut off")
    );
}
