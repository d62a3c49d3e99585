//! Colours as CSS writes them, and as people do.

use plyfold_scene::Scene;

/// The colour, or the cause of its refusal.
fn read(color: &str) -> Result<[u8; 4], String> {
    let text = serde_json::json!({"version": 1, "size": [1, 1], "background": color}).to_string();
    let scene =
        Scene::parse(text.as_bytes(), "scene.json").map_err(|error| error.cause().to_owned())?;
    let color = scene.tree().background();
    Ok([color.r, color.g, color.b, color.a])
}

fn check(cases: &[(&str, [u8; 4])]) {
    let wrong = cases
        .iter()
        .filter(|&&(text, expected)| read(text) != Ok(expected));
    let wrong = Vec::from_iter(wrong.map(|(text, _)| (text, read(text))));
    assert!(wrong.is_empty(), "{wrong:?}");
}

#[test]
fn css_colours_have_their_values() {
    check(&[
        ("hsl(120 50 50)", [64, 191, 64, 255]),
        ("hsl(120 0.5 0.5)", [1, 1, 1, 255]),
        ("hsl(200 150% 40%)", [0, 153, 255, 255]),
        ("hsl(120 none 50%)", [128, 128, 128, 255]),
        ("rgb(50% 0 200)", [128, 0, 200, 255]),
        ("rgb(200 70% 30%)", [200, 179, 77, 255]),
        ("rgb(none\x0c20 30 / none)", [0, 20, 30, 0]),
        ("hwb(200 150% 50% / 50%)", [191, 191, 191, 128]),
        ("RebeccaPurple", [102, 51, 153, 255]),
    ]);
}

/// The values are what Chromium draws on an sRGB canvas.
#[test]
fn other_spaces_are_clipped_to_srgb() {
    check(&[
        ("lab(100 50 50)", [255, 214, 160, 255]),
        ("lch(50 75 30)", [219, 50, 60, 255]),
        ("lch(50 50% 30)", [219, 50, 60, 255]),
        ("oklch(0.7 0.4 150)", [0, 214, 0, 255]),
        ("oklch(70% 50% none)", [251, 92, 153, 255]),
        ("color(display-p3 1 0 0 / 0.2)", [255, 0, 0, 51]),
        ("color(srgb-linear 0.5 none 100%)", [188, 0, 255, 255]),
    ]);
}

#[test]
fn rgb_and_hsl_may_be_spelled_loosely() {
    check(&[
        ("RGB(1, 2 3)", [1, 2, 3, 255]),
        ("rgba(1,2,3,)", [1, 2, 3, 255]),
        ("rgb(1 2 3 .2)", [1, 2, 3, 51]),
        ("rgb(1, 2, 3 / 20%)", [1, 2, 3, 51]),
        ("rgb(255., +2e1, 0.)", [255, 20, 0, 255]),
        ("rgb(20%40%60%)", [51, 102, 153, 255]),
        ("hsl(120 , 50% 50%)", [64, 191, 64, 255]),
        ("hsl(120, 0.5, 0.5)", [64, 191, 64, 255]),
        ("hsl(120, 50, 50)", [64, 191, 64, 255]),
        ("hsl(120, 100, 0.5)", [0, 255, 0, 255]),
        ("transparent", [0; 4]),
    ]);
}

#[test]
fn values_out_of_range_are_clamped() {
    check(&[
        ("rgba(300, -5, 1e39, 7)", [255, 0, 255, 255]),
        ("hsl(200, 150%, 40%)", [0, 136, 204, 255]),
        ("hsl(200 500% 110%)", [255; 4]),
        ("hsl(120 1e39% 50%)", [0, 255, 0, 255]),
        ("hsl(1e9 100% 50%)", [170, 0, 255, 255]),
        ("hwb(200 -20% 30%)", [0, 119, 179, 255]),
    ]);
}

#[test]
fn halves_keep_their_rounding() {
    check(&[
        ("rgba(0.5, 126.5, 1.4999, 0.5)", [1, 127, 1, 128]),
        ("rgba(10%, 70%, 90%, 0.3)", [26, 179, 230, 77]),
        ("hsl(120, 100%, 25%)", [0, 128, 0, 255]),
        // Chromium rounds these halves down too.
        ("hsl(0, 60%, 25%)", [102, 25, 25, 255]),
        ("hsl(0, 100%, 65%)", [255, 76, 76, 255]),
    ]);
}

#[test]
fn what_is_no_colour_is_refused() {
    let words = [
        "",
        "currentcolor",
        "Canvas",
        "ButtonFace",
        "#12345",
        "red blue",
        "é",
    ];
    let shapes = [
        "rgb(1 2)",
        "rgb(1 2 / 3)",
        "rgb(1,,2,3)",
        "rgb(1 2 3 4 5)",
        "rgb(1 2 3",
        "lab(50, 20, 20)",
    ];
    let values = [
        "rgb(1px 2 3)",
        "rgb(nan 0 0)",
        "hsl(10% 5% 5%)",
        "color(xyz 1e39 1e39 0)",
    ];
    for text in [&words[..], &shapes, &values].concat() {
        assert!(
            read(text).is_err_and(|cause| cause.starts_with("`background` must be a colour")),
            "{text}"
        );
    }
    assert!(
        read("3366cc")
            .unwrap_err()
            .ends_with("did you mean `#3366cc`?")
    );
    assert!(
        read("rebecapurple")
            .unwrap_err()
            .ends_with("did you mean `rebeccapurple`?")
    );
}
