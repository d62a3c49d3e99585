//! The page in headless Chromium, on WebGPU and on WebGL2. `scripts/test-web` builds it, serves it and runs these.
#![cfg(unix)]

mod chromium;
mod native;
mod page;

use std::fs;
use std::time::Duration;

use plyfold::{AlphaMode, PixelPoint, PixelSize};
use plyfold_demos::{CATALOG, Input};
use plyfold_scene::Picture;
use tempfile::TempDir;

use chromium::Graphics;
use native::{agree, assert_agree, demo_at, draw};
use page::{Page, SIZE};

/// As the address has them, and as the panel does.
const APIS: [(&str, &str); 2] = [("webgpu", "WebGPU"), ("webgl2", "WebGL2")];

fn pixel(picture: &Picture, x: u32, y: u32) -> [u8; 4] {
    picture.pixels()[(y * picture.size().width + x) as usize]
}

#[test]
fn each_demo_shows_the_native_picture_on_both_apis() {
    let mut page = Page::new(Graphics::Both);
    for entry in CATALOG {
        let native = draw(demo_at(entry.name, 40, SIZE).tree(), SIZE);
        for (api, adapter) in APIS {
            page.open(&format!("demo={}&api={api}&frame=40", entry.name));
            assert!(page.text_of("adapter").starts_with(adapter));
            assert_agree(
                &format!("{}-{api}", entry.name),
                &page.screenshot(),
                &native,
            );
            page.assert_no_complaints();
        }
    }
}

#[test]
fn a_mouse_and_a_finger_drag_a_window() {
    let (from, to) = (PixelPoint::new(150.0, 70.0), PixelPoint::new(330.0, 150.0));
    let mut demo = demo_at("desktop", 0, SIZE);
    let before = draw(demo.tree(), SIZE);
    for input in [
        Input::Pointer(from),
        Input::Button(true),
        Input::Pointer(to),
        Input::Button(false),
    ] {
        demo.input(input);
        demo.advance(0.0).unwrap();
    }
    let dragged = draw(demo.tree(), SIZE);
    assert!(!agree(&before, &dragged));

    let mut page = Page::new(Graphics::Both);
    for (api, _) in APIS {
        page.open(&format!("demo=desktop&api={api}&frame=0"));
        page.drag_with_mouse(from, to);
        assert_agree(&format!("mouse-{api}"), &page.screenshot(), &dragged);

        page.open(&format!("demo=desktop&api={api}&frame=0"));
        page.drag_with_finger(from, to);
        assert_agree(&format!("finger-{api}"), &page.screenshot(), &dragged);
        page.assert_no_complaints();
    }
}

#[test]
fn the_wheel_scrolls_and_keys_step_and_change_the_demo() {
    let at = PixelPoint::new(400.0, 300.0);
    let mut demo = demo_at("page", 0, SIZE);
    demo.input(Input::Pointer(at));
    demo.input(Input::Scroll(240.0));
    for _ in 0..5 {
        demo.advance(plyfold_demos::Demo::FRAME_SECONDS).unwrap();
    }

    let mut page = Page::new(Graphics::Both);
    page.open("demo=sprites&frame=0");
    page.press("2");
    assert_eq!(page.evaluate("location.search"), "?demo=page");
    page.turn_wheel(at, 240.0);
    for _ in 0..5 {
        page.press("n");
    }
    assert_agree("wheel", &page.screenshot(), &draw(demo.tree(), SIZE));
    page.assert_no_complaints();
}

#[test]
fn a_switch_changes_the_figures_and_the_address_but_not_the_picture() {
    let mut page = Page::new(Graphics::Both);
    for (api, _) in APIS {
        page.open(&format!("demo=desktop&api={api}&frame=0"));
        let (picture, shaded) = (page.screenshot(), page.figure("pixels shaded"));

        page.choose("occlusion", "off");
        assert_agree(&format!("switch-{api}"), &page.screenshot(), &picture);
        let shaded_without_occlusion = page.figure("pixels shaded");
        assert!(shaded_without_occlusion > shaded);

        let address = page.evaluate("location.search.slice(1)");
        page.open(address.as_str().unwrap());
        assert_eq!(page.evaluate("occlusion.value"), "off");
        assert_eq!(page.figure("pixels shaded"), shaded_without_occlusion);

        page.choose("debug", "overdraw");
        assert!(!agree(&page.screenshot(), &picture));
        page.choose("debug", "none");
        assert_agree(&format!("debug-{api}"), &page.screenshot(), &picture);
        page.assert_no_complaints();
    }
}

#[test]
fn a_switch_that_the_device_refuses_is_named_and_taken_back() {
    let mut page = Page::new(Graphics::Both);
    let native = draw(demo_at("cards", 0, SIZE).tree(), SIZE);
    let assert_taken_back = |page: &mut Page| {
        assert!(page.text_of("message").contains("constants"));
        assert_eq!(page.evaluate("constants.value"), "auto");
        page.choose("trim", "off");
        assert_agree("refused", &page.screenshot(), &native);
    };
    page.open("demo=cards&api=webgl2&frame=0&constants=storage");
    assert_taken_back(&mut page);
    page.choose("constants", "storage");
    assert_taken_back(&mut page);
}

#[test]
fn the_canvas_follows_the_window_and_its_pixel_ratio() {
    let mut page = Page::new(Graphics::Both);
    for (api, _) in APIS {
        page.resize(SIZE, 1.0);
        page.open(&format!("demo=mail&api={api}&frame=0"));
        let mut demo = demo_at("mail", 0, SIZE);
        for (width, height, ratio) in [(600, 400, 1.0), (640, 360, 1.5), (640, 360, 2.0)] {
            let size = PixelSize::new(width, height);
            let pixels = (size.to_f64() * ratio).to_u32();
            page.resize(size, ratio);
            // Chromium tells a page of an emulated ratio only once something else lays it out.
            page.screenshot();
            page.wait_for(&format!("canvas.width == {}", pixels.width));
            demo.resize(pixels, ratio).unwrap();
            let name = format!("ratio-{ratio}-{api}");
            assert_agree(&name, &page.screenshot(), &draw(demo.tree(), pixels));
        }
        page.assert_no_complaints();
    }
}

#[test]
fn dropped_files_open_and_a_broken_one_leaves_what_showed() {
    const GREEN: [u8; 4] = [0, 128, 0, 255];
    const BLUE: [u8; 4] = [0, 0, 255, 255];
    let folder = TempDir::new().unwrap();
    let [drawing, scene, image, broken] = ["drawing.svg", "scene.json", "blue.png", "broken.json"]
        .map(|name| folder.path().join(name));
    let svg = r#"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 80 48">
        <rect width="80" height="48" fill="green"/><text y="40" font-size="40" fill="blue">Î</text></svg>"#;
    fs::write(&drawing, svg).unwrap();
    let json = r#"{"version": 1, "size": [200, 100], "layers": [{"image": "blue.png", "rect": [0, 0, 200, 100]}]}"#;
    fs::write(&scene, json).unwrap();
    let blue = Picture::new(PixelSize::new(1, 1), BLUE.to_vec(), AlphaMode::Straight);
    blue.unwrap().write_png(&image).unwrap();
    fs::write(&broken, "{\n  \"size\": [200, }").unwrap();

    let mut page = Page::new(Graphics::Both);
    page.open("frame=0");
    page.drop_files(&[&drawing]);
    page.wait_for("about.textContent == 'drawing.svg'");
    let shown = page.screenshot();
    assert_eq!(pixel(&shown, 700, 400), GREEN);
    assert_eq!(pixel(&shown, 53, 300), BLUE, "the stem of the letter");

    page.drop_files(&[&scene, &image]);
    page.wait_for("about.textContent == 'scene.json'");
    assert_eq!(pixel(&page.screenshot(), 150, 50), BLUE);
    page.assert_no_complaints();

    page.drop_files(&[&broken]);
    page.wait_for("message.textContent");
    let message = page.text_of("message");
    assert!(message.starts_with("broken.json:2:17: "), "{message}");
    assert_eq!(pixel(&page.screenshot(), 150, 50), BLUE);
}

#[test]
fn a_hidden_tab_draws_nothing_and_goes_on_when_it_shows() {
    let mut page = Page::new(Graphics::Both);
    page.open("demo=page&api=webgpu");
    page.evaluate(
        "{ const submit = GPUQueue.prototype.submit; window.submissions = 0; \
           GPUQueue.prototype.submit = function (...all) { submissions += 1; submit.apply(this, all); }; }",
    );
    page.wait_for("submissions > 2");

    page.hide();
    page.evaluate("submissions = 0");
    std::thread::sleep(Duration::from_secs(1));
    assert_eq!(page.evaluate("submissions"), 0);

    page.show();
    page.wait_for("submissions > 2");
    page.assert_no_complaints();
}

#[test]
fn a_lost_context_is_replaced() {
    let mut page = Page::new(Graphics::Both);
    page.open("demo=cards&api=webgl2&frame=0");
    let (picture, frames) = (page.screenshot(), page.text_of("figures"));
    page.evaluate("canvas.getContext('webgl2').getExtension('WEBGL_lose_context').loseContext()");
    page.wait_for(&format!("figures.textContent != `{frames}`"));
    assert_agree("lost", &page.screenshot(), &picture);
}

#[test]
fn a_wrong_address_is_named_and_the_rest_of_it_holds() {
    let mut page = Page::new(Graphics::Both);
    page.open("demo=sprites&frame=0&debug=nonsense");
    assert_eq!(
        page.text_of("message"),
        "In the address, there is no debug view `nonsense`."
    );
    assert_eq!(
        page.evaluate("document.querySelector('[aria-current]').textContent"),
        "sprites"
    );
}

#[test]
fn without_webgpu_it_takes_webgl2_and_without_both_it_says_so() {
    let mut page = Page::new(Graphics::OnlyWebGl2);
    page.open("demo=cards&frame=0");
    assert!(page.text_of("adapter").starts_with("WebGL2"));
    assert_agree(
        "fallback",
        &page.screenshot(),
        &draw(demo_at("cards", 0, SIZE).tree(), SIZE),
    );

    let mut page = Page::new(Graphics::Neither);
    page.open("demo=cards");
    let message = page.text_of("message");
    assert!(
        message.starts_with("This browser offers neither WebGPU nor WebGL2"),
        "{message}"
    );
}
