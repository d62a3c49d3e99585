//! `plyfold atlas`.

use std::fs;

use image::{GenericImageView, Rgba, RgbaImage};
use plyfold_atlas::{BlockFormat, CompressedImage, Size, Texture, read_texture_file, write_ktx2};
use serde_json::{Value, json};

use crate::{Folder, Outcome};

impl Folder {
    fn atlas(&self, arguments: &str) -> Outcome {
        self.run(&format!("atlas {arguments}"))
    }

    fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::write(self.path(name), bytes).unwrap();
    }

    fn read(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    fn json(&self, name: &str) -> Value {
        serde_json::from_slice(&self.read(name)).unwrap()
    }

    fn png(&self, name: &str, width: u32, height: u32, seed: u8) -> RgbaImage {
        let image = RgbaImage::from_fn(width, height, |x, y| {
            Rgba([x as u8, y as u8, seed, (x * y) as u8])
        });
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        image.save(path).unwrap();
        image
    }
}

fn frame(sheet: &Value, name: &str) -> [u32; 4] {
    ["x", "y", "w", "h"].map(|key| sheet["frames"][name]["frame"][key].as_u64().unwrap() as u32)
}

fn bc1(seed: u8) -> CompressedImage {
    let level = |length: u8| (0..length).map(|index| index.wrapping_mul(seed)).collect();
    CompressedImage::new(
        BlockFormat::Bc1,
        Size::new(10, 6),
        vec![level(48), level(16), level(8)],
    )
    .unwrap()
}

#[test]
fn replay_reports_and_draws() {
    let folder = Folder::with(&[]);
    folder.write("uses.txt", "1 64 64\n\n2 64 32\n2 64 32\n");
    for policy in ["", " --allocator slab", " --allocator shelf --columns 2"] {
        let output = folder
            .atlas(&format!(
                "replay uses.txt --size 64 --json --svg page.svg{policy}"
            ))
            .success();
        let report: Value = serde_json::from_str(&output).unwrap();
        let fields = ["occupancy", "uploaded_texels", "moved_texels", "evictions"]
            .map(|key| report[key].as_f64());
        assert_eq!(fields, [0.5, 6144.0, 0.0, 1.0].map(Some));
        assert!(report["ns_per_use"].is_f64());
        assert!(
            String::from_utf8(folder.read("page.svg"))
                .unwrap()
                .contains(r#"width="64" height="32""#)
        );
    }
    assert!(
        folder
            .atlas("replay uses.txt --size 64")
            .success()
            .contains("50.0%")
    );
    let error = folder
        .atlas("replay uses.txt --size 32 --svg other.svg")
        .message()
        .to_owned();
    assert!(
        error.contains("uses.txt") && error.contains("line 1: image 1: an image of 64×64"),
        "{error}"
    );
    assert!(
        folder
            .atlas("replay uses.txt --size 64 --svg uses.txt")
            .message()
            .contains("will not be written")
    );
    assert_eq!(folder.names(), ["page.svg", "uses.txt"]);
}

#[test]
fn pack_keeps_every_texel_and_stores_copies_once() {
    let folder = Folder::with(&[]);
    let files = [
        ("a/icon.png", 30, 20, 1),
        ("b/icon.png", 30, 30, 2),
        ("b/same.png", 30, 20, 1),
    ];
    let images = files.map(|(name, width, height, seed)| folder.png(name, width, height, seed));
    let output = folder
        .atlas("pack a/icon.png b/icon.png b/same.png ./a/icon.png -o out --max-pages 1")
        .success();
    assert_eq!(
        output,
        "page-0.png: 64×32 RGBA8888, 3 images\n3 images on 1 page, waste 26.76%\n"
    );

    let sheet = folder.json("out/page-0.json");
    assert_eq!(
        (&sheet["meta"]["image"], &sheet["meta"]["size"]),
        (&json!("page-0.png"), &json!({"w": 64, "h": 32}))
    );
    let page = image::load_from_memory(&folder.read("out/page-0.png"))
        .unwrap()
        .into_rgba8();
    for ((name, ..), image) in files.into_iter().zip(images) {
        let [x, y, width, height] = frame(&sheet, name);
        assert_eq!(page.view(x, y, width, height).to_image(), image);
    }
    assert_eq!(frame(&sheet, "a/icon.png"), frame(&sheet, "b/same.png"));
}

#[test]
fn pack_of_compressed_files_gives_compressed_pages() {
    let folder = Folder::with(&[]);
    let images = [("a.ktx2", bc1(3)), ("b.ktx2", bc1(7))];
    images
        .iter()
        .for_each(|(name, image)| folder.write(name, write_ktx2(image)));
    folder.png("c.png", 4, 4, 0);
    folder
        .atlas("pack a.ktx2 b.ktx2 c.png -o out --max-pages 1")
        .success();
    assert_eq!(
        folder.names_in("out"),
        ["page-0.json", "page-0.ktx2", "page-1.json", "page-1.png"]
    );

    let Ok(Texture::Compressed(page)) = read_texture_file(&folder.read("out/page-0.ktx2")) else {
        panic!("no blocks")
    };
    let decode = |image: &CompressedImage, level| {
        let texels = image.decode_level(level).unwrap();
        RgbaImage::from_raw(
            texels.size().width,
            texels.size().height,
            texels.into_bytes(),
        )
        .unwrap()
    };
    for (name, image) in &images {
        for level in 0..3 {
            let [x, y, width, height] =
                frame(&folder.json("out/page-0.json"), name).map(|length| length >> level);
            assert_eq!(
                decode(&page, level).view(x, y, width, height).to_image(),
                decode(image, level)
            );
        }
    }
}

#[test]
fn a_failed_pack_names_the_cause_and_leaves_nothing() {
    let folder = Folder::with(&[]);
    folder.png("a.png", 40, 40, 1);
    folder.png("b.png", 40, 40, 2);
    folder.write("cut.png", &folder.read("a.png")[..90]);
    folder.write("cut.ktx2", &write_ktx2(&bc1(1))[..100]);
    let cases = [
        (
            "a.png cut.ktx2",
            [
                "cut.ktx2",
                "has 100 bytes, but the level index ends at byte 152",
            ],
        ),
        ("a.png cut.png", ["cut.png", "90 bytes"]),
        ("a.png --max-size 32", ["a.png is 40×40", "32×32"]),
        (
            "--group pair=a.png,b.png --max-size 64",
            ["group pair", "only 1 of them fit a page of 64×64"],
        ),
        (
            "a.png b.png --max-size 64 --max-pages 1",
            ["need 2 pages", "the limit is 1"],
        ),
        (
            "--group x=a.png --group y=a.png",
            ["a.png", "two groups, x and y"],
        ),
        ("a.png missing.png", ["missing.png", "cannot be read"]),
    ];
    for (arguments, parts) in cases {
        let error = folder
            .atlas(&format!("pack {arguments} -o out"))
            .message()
            .to_owned();
        assert!(
            parts.iter().all(|part| error.contains(part)),
            "{arguments}: {error}"
        );
        assert_eq!(folder.names(), ["a.png", "b.png", "cut.ktx2", "cut.png"]);
    }

    fs::create_dir_all(folder.path("out/page-1.json")).unwrap();
    assert!(
        folder
            .atlas("pack a.png b.png --max-size 64 -o out")
            .message()
            .contains("page-1.json")
    );
    assert_eq!(folder.names_in("out"), ["page-1.json"]);
}

#[test]
fn packing_again_replaces_only_its_own_pages() {
    let folder = Folder::with(&[]);
    folder.png("a.png", 40, 40, 1);
    folder.png("b.png", 40, 40, 2);
    folder
        .atlas("pack a.png b.png --max-size 64 -o .")
        .success();
    folder.write("page-2.json", "{}");
    assert!(
        folder
            .atlas("pack a.png page-1.png -o .")
            .message()
            .contains("page-1.png is an image to pack")
    );
    folder.atlas("pack a.png -o .").success();
    assert_eq!(
        folder.names(),
        ["a.png", "b.png", "page-0.json", "page-0.png", "page-2.json"]
    );
}

#[test]
fn pack_records_trimming_rotation_and_extrusion_as_texturepacker_does() {
    let folder = Folder::with(&[]);
    // The first row and the first column of each are transparent.
    folder.png("wide.png", 15, 7, 1);
    let tall = folder.png("tall.png", 7, 15, 2);
    let flags = "--trim --rotate --extrude 1 --padding 0 --max-pages 1";
    folder
        .atlas(&format!("pack wide.png tall.png -o out {flags}"))
        .success();
    let sheet = folder.json("out/page-0.json");
    assert_eq!(
        (&sheet["meta"]["size"], &sheet["meta"]["extrude"]),
        (&json!({"w": 16, "h": 16}), &json!(1))
    );
    assert_eq!(
        sheet["frames"]["tall.png"],
        json!({
            "frame": {"x": 1, "y": 9, "w": 6, "h": 14},
            "rotated": true,
            "trimmed": true,
            "spriteSourceSize": {"x": 1, "y": 1, "w": 6, "h": 14},
            "sourceSize": {"w": 7, "h": 15},
        })
    );
    let page = image::load_from_memory(&folder.read("out/page-0.png")).unwrap();
    let clockwise = image::imageops::rotate90(&*tall.view(1, 1, 6, 14));
    assert_eq!(page.view(1, 9, 14, 6).to_image(), clockwise);

    let too_large = folder.atlas("pack wide.png -o out --extrude 1 --max-size 16");
    assert!(
        too_large
            .message()
            .contains("wide.png with its extruded edges is 17×9")
    );
    folder.write("a.ktx2", write_ktx2(&bc1(3)));
    let output = folder
        .atlas(&format!("pack a.ktx2 -o out {flags}"))
        .success();
    assert!(output.contains("not trimmed, rotated or extruded"));
    assert_eq!(folder.json("out/page-0.json")["meta"].get("extrude"), None);
}
