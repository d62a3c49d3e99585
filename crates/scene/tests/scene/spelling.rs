//! Files as people save them give the pictures of the clean one.

use crate::{EVERYTHING, Folder, pictures};

#[test]
fn any_unicode_encoding_reads() {
    let folder = Folder::new();
    let clean = pictures(&mut folder.parse(EVERYTHING).unwrap());
    for text in [EVERYTHING.to_owned(), format!("\u{feff}{EVERYTHING}")] {
        let encodings: [Vec<u8>; 5] = [
            text.bytes().collect(),
            text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            text.chars()
                .flat_map(|character| u32::from(character).to_le_bytes())
                .collect(),
            text.chars()
                .flat_map(|character| u32::from(character).to_be_bytes())
                .collect(),
        ];
        for bytes in encodings {
            assert!(pictures(&mut folder.parse(bytes).unwrap()) == clean);
        }
    }
}

#[test]
fn loose_spellings_read() {
    let folder = Folder::new();
    let clean = pictures(&mut folder.parse(EVERYTHING).unwrap());
    let spellings = [
        ("\n", "\r\n"),
        ("\n", " // a \"comment\" [\r"),
        (": ", ": /* { * */\u{a0}"),
        (" }", ", }"),
        ("4]", "4,]"),
        (
            "\"version\": 1",
            "\"$schema\": \"schema.json\", \"Version\": 1.0",
        ),
        ("[32, 24]", "[32.0, 2.4e1]"),
        ("\"at\": 1", "\"at\": 1.0"),
        ("0.75", ".75"),
        ("#3366cc", "#36C"),
        ("#00000088", "#0008"),
        ("#eeddcc", " #EEDDCC "),
        ("#ff0000", "Red"),
        ("#00000088", "rgb(0 0 0 / 53.4%)"),
        ("#ff0000", r"rgb(\n 255, 0, 0)"),
        ("#00000088", "rgba(0, 0, 0, 53.4%)"),
        ("#00000088", "HSL(0 0% 0%/.534)"),
        ("true", "True"),
        ("null", "NULL"),
        ("\"art/b.png\"", "\" art/b.png \""),
        ("color-dodge", "COLOR_DODGE"),
        ("evenodd", "EvenOdd"),
        ("bt601", "BT.601"),
        ("backdrop_filters", "backdrop-filters"),
        ("art/", "art\\\\"),
        ("art/", "art\\"),
        ("art/", ".\\\\ART\\/"),
        ("é", "\\u00e9"),
        ("é", "e\u{301}"),
    ];
    for (from, to) in spellings {
        assert!(EVERYTHING.contains(from), "{from}");
        let mut scene = folder
            .parse(EVERYTHING.replace(from, to))
            .unwrap_or_else(|error| panic!("{to}: {error}"));
        assert!(pictures(&mut scene) == clean, "{to}");
    }
}

#[test]
fn escapes_are_those_of_json() {
    let literal = r#""\"\\\/\b\f\n\r\t\u00e9\ud83d\ude00 é""#;
    let scene = Folder::new()
        .parse(format!(
            r#"{{"version": 1, "size": [1, 1], "about": {literal}}}"#
        ))
        .unwrap();
    assert_eq!(
        scene.about().unwrap(),
        serde_json::from_str::<String>(literal).unwrap()
    );
}

#[test]
fn the_schema_has_the_fields_that_the_reader_has() {
    let schema: serde_json::Value = serde_json::from_str(&plyfold_scene::schema()).unwrap();
    let (folder, definitions, unknown) = (
        Folder::new(),
        &schema["definitions"],
        r#"{"????????????": 0}"#,
    );
    let cases = [
        (&schema, folder.parse(unknown)),
        (&definitions["layer"], folder.scene(unknown, "")),
        (
            &definitions["clip"],
            folder.scene(&format!(r#"{{"clip": {unknown}}}"#), ""),
        ),
        (
            &definitions["filter"],
            folder.scene(&format!(r#"{{"filters": [{unknown}]}}"#), ""),
        ),
        (
            &definitions["edit"],
            folder.scene("", &format!("[{unknown}]")),
        ),
    ];
    let filled =
        |fields: String| folder.scene(&format!(r#"{{"rect": [0, 0, 1, 1], {fields}}}"#), "");
    let listed = format!(r#"{{"version": 1, "size": [1, 1], "fonts": {{"f": [{unknown}]}}}}"#);
    let details = [
        ("gradient", filled(format!(r#""color": {unknown}"#))),
        (
            "border",
            filled(format!(r#""color": "red", "border": {unknown}"#)),
        ),
        (
            "shadow",
            filled(format!(r#""color": "red", "shadows": [{unknown}]"#)),
        ),
        ("mask", filled(format!(r#""masks": [{unknown}]"#))),
        (
            "stroke",
            folder.scene(&format!(r#"{{"path": "M0 0", "stroke": {unknown}}}"#), ""),
        ),
        ("glyph", folder.parse(listed)),
    ];
    let details = details.map(|(name, refused)| (&definitions[name], refused));
    for (definition, refused) in cases.into_iter().chain(details) {
        let error = refused.unwrap_err();
        let mut read: Vec<_> = error
            .cause()
            .split_once("it may have ")
            .unwrap()
            .1
            .split(", ")
            .collect();
        let mut described: Vec<_> = definition["properties"]
            .as_object()
            .unwrap()
            .keys()
            .collect();
        read.sort();
        described.sort();
        assert_eq!(described, read);
    }
}
