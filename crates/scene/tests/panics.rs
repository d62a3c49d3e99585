//! A decoder's panic is an ordinary error. The panic hook belongs to the process, so this test has
//! one to itself.

use std::sync::Mutex;
use std::{panic, thread};

use plyfold_scene::{Picture, read_image};

/// An animation with one wrong byte in its first frame, on which image-webp 0.2.5 panics.
const DAMAGED: &str = concat!(
    env!("CARGO_MANIFEST_DIR"),
    "/tests/scene/images/damaged-frame.webp"
);
const ROUNDS: usize = 20;

static HEARD: Mutex<Vec<String>> = Mutex::new(Vec::new());

#[test]
fn the_application_hears_of_its_own_panics_and_of_no_decoders() {
    let print = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        HEARD
            .lock()
            .unwrap()
            .push(panic.payload_as_str().unwrap_or_default().to_owned());
        print(panic);
    }));
    let read_and_panic = || {
        for _ in 0..ROUNDS {
            for error in [
                read_image(DAMAGED).unwrap_err(),
                Picture::read(DAMAGED).unwrap_err(),
            ] {
                assert!(
                    error
                        .to_string()
                        .starts_with(&format!("{DAMAGED}: cannot be decoded as WEBP: ")),
                    "{error}"
                );
            }
            panic::catch_unwind(|| panic!("the application's own")).unwrap_err();
        }
    };
    thread::scope(|scope| (0..4).for_each(|_| _ = scope.spawn(read_and_panic)));
    let heard = HEARD.lock().unwrap().clone();
    assert_eq!(heard, ["the application's own"; 4 * ROUNDS]);
}
