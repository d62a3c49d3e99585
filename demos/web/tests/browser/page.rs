//! The page in a tab, as a user sees and works it.

use std::path::Path;
use std::time::{Duration, Instant};

use base64::prelude::{BASE64_STANDARD, Engine};
use plyfold::{PixelPoint, PixelSize};
use plyfold_scene::Picture;
use serde_json::{Value, json};

use crate::chromium::{Chromium, Graphics, PATIENCE};

/// Of the canvas in a new tab, in CSS pixels.
pub(crate) const SIZE: PixelSize = PixelSize::new(800, 480);
/// The panel beside it.
const PANEL_WIDTH: u32 = 280;

pub(crate) struct Page {
    browser: Chromium,
    session: String,
    size: PixelSize,
}

impl Page {
    pub(crate) fn new(graphics: Graphics) -> Self {
        let mut browser = Chromium::start(graphics);
        let tab = browser.call(None, "Target.createTarget", json!({"url": "about:blank"}));
        let attach = json!({"targetId": tab["targetId"], "flatten": true});
        let session = browser.call(None, "Target.attachToTarget", attach)["sessionId"].take();
        let mut page = Self {
            browser,
            session: session.as_str().unwrap().to_owned(),
            size: SIZE,
        };
        page.call("Runtime.enable", json!({}));
        page.call("Log.enable", json!({}));
        page.resize(SIZE, 1.0);
        page
    }

    fn call(&mut self, method: &str, params: Value) -> Value {
        self.browser.call(Some(&self.session), method, params)
    }

    pub(crate) fn evaluate(&mut self, script: &str) -> Value {
        let params = json!({"expression": script, "awaitPromise": true, "returnByValue": true});
        let mut outcome = self.call("Runtime.evaluate", params);
        assert!(outcome["exceptionDetails"].is_null(), "{script}: {outcome}");
        outcome["result"]["value"].take()
    }

    /// Waits until a condition in JavaScript holds.
    pub(crate) fn wait_for(&mut self, condition: &str) {
        let start = Instant::now();
        while self.evaluate(&format!("Boolean({condition})")) != true {
            assert!(start.elapsed() < PATIENCE, "never: {condition}");
            std::thread::sleep(Duration::from_millis(50));
        }
    }

    pub(crate) fn text_of(&mut self, id: &str) -> String {
        let text = self.evaluate(&format!("document.getElementById('{id}').textContent"));
        text.as_str().unwrap().to_owned()
    }

    /// One of the figures of the panel.
    pub(crate) fn figure(&mut self, name: &str) -> u64 {
        let figures = self.text_of("figures");
        let value = figures.lines().find_map(|line| line.strip_prefix(name));
        value.unwrap().trim().parse().unwrap()
    }

    /// Returns once the page has drawn, or has said why it cannot.
    pub(crate) fn open(&mut self, query: &str) {
        let server = std::env::var("PLYFOLD_PAGE").expect("scripts/test-web serves the page");
        self.evaluate("window.isOld = true");
        self.call("Page.navigate", json!({"url": format!("{server}?{query}")}));
        self.wait_for(
            "!window.isOld && document.readyState == 'complete' \
                && (figures.textContent || /cannot|stopped/.test(message.textContent))",
        );
    }

    /// Gives the canvas a size in CSS pixels.
    pub(crate) fn resize(&mut self, size: PixelSize, pixel_ratio: f64) {
        self.size = size;
        let metrics = json!({
            "width": size.width + PANEL_WIDTH,
            "height": size.height,
            "deviceScaleFactor": pixel_ratio,
            "mobile": false,
        });
        self.call("Emulation.setDeviceMetricsOverride", metrics);
    }

    /// Returns once a frame that was asked for has been drawn.
    pub(crate) fn settle(&mut self) {
        self.evaluate(
            "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))",
        );
    }

    /// The canvas as the browser shows it.
    pub(crate) fn screenshot(&mut self) -> Picture {
        self.settle();
        let PixelSize { width, height, .. } = self.size;
        let clip = json!({"x": 0, "y": 0, "width": width, "height": height, "scale": 1});
        let shot = self.call("Page.captureScreenshot", json!({"clip": clip}));
        let png = BASE64_STANDARD.decode(shot["data"].as_str().unwrap());
        Picture::decode(&png.unwrap()).unwrap()
    }

    pub(crate) fn drag_with_mouse(&mut self, from: PixelPoint, to: PixelPoint) {
        for (kind, at) in [
            ("mousePressed", from),
            ("mouseMoved", to),
            ("mouseReleased", to),
        ] {
            let event =
                json!({"type": kind, "x": at.x, "y": at.y, "button": "left", "clickCount": 1});
            self.call("Input.dispatchMouseEvent", event);
        }
    }

    pub(crate) fn drag_with_finger(&mut self, from: PixelPoint, to: PixelPoint) {
        for (kind, at) in [("touchStart", from), ("touchMove", to), ("touchEnd", to)] {
            let event = json!({"type": kind, "touchPoints": [{"x": at.x, "y": at.y}]});
            self.call("Input.dispatchTouchEvent", event);
        }
    }

    pub(crate) fn turn_wheel(&mut self, at: PixelPoint, pixels: f64) {
        let event =
            json!({"type": "mouseWheel", "x": at.x, "y": at.y, "deltaX": 0, "deltaY": pixels});
        self.call("Input.dispatchMouseEvent", event);
        self.settle();
    }

    pub(crate) fn press(&mut self, key: &str) {
        for kind in ["keyDown", "keyUp"] {
            self.call("Input.dispatchKeyEvent", json!({"type": kind, "key": key}));
        }
    }

    /// Picks a value from one of the panel's lists.
    pub(crate) fn choose(&mut self, id: &str, value: &str) {
        self.evaluate(&format!(
            "{{ const list = document.getElementById('{id}'); list.value = '{value}'; \
                list.dispatchEvent(new Event('change')); }}"
        ));
        self.settle();
    }

    pub(crate) fn drop_files(&mut self, files: &[&Path]) {
        let data = json!({"items": [], "files": files, "dragOperationsMask": 1});
        for kind in ["dragEnter", "dragOver", "drop"] {
            let event = json!({"type": kind, "x": 100, "y": 100, "data": data});
            self.call("Input.dispatchDragEvent", event);
        }
    }

    /// Opens another tab in front.
    pub(crate) fn hide(&mut self) {
        self.browser
            .call(None, "Target.createTarget", json!({"url": "about:blank"}));
        self.wait_for("document.hidden");
    }

    pub(crate) fn show(&mut self) {
        self.call("Page.bringToFront", json!({}));
        self.wait_for("!document.hidden");
    }

    /// Fails on an exception, or on an error or a warning in the console, where WebGPU and WebGL report theirs.
    pub(crate) fn assert_no_complaints(&mut self) {
        let message = self.text_of("message");
        assert_eq!(message, "");
        let complaints: Vec<_> = self
            .browser
            .events
            .iter()
            .filter(|it| is_complaint(it))
            .collect();
        assert!(complaints.is_empty(), "{complaints:#?}");
    }
}

fn is_complaint(event: &Value) -> bool {
    let level = match event["method"].as_str() {
        Some("Runtime.exceptionThrown") => return true,
        Some("Runtime.consoleAPICalled") => &event["params"]["type"],
        Some("Log.entryAdded") => &event["params"]["entry"]["level"],
        _ => return false,
    };
    level == "error" || level == "warning"
}
