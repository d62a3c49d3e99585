//! Turning a decoder's panic into an error.

use std::cell::Cell;
use std::panic::{self, UnwindSafe};
use std::sync::Once;

thread_local! {
    static IS_DECODING: Cell<bool> = const { Cell::new(false) };
}

/// Runs a decoder. If it panics, nothing is printed, and the error is the cause to report.
///
/// Public only for plyfold-scene, so that the process gets one hook and not two.
#[doc(hidden)]
pub fn contain_panic<T>(decode: impl FnOnce() -> T + UnwindSafe) -> Result<T, String> {
    wrap_hook();
    let was_decoding = IS_DECODING.replace(true);
    let outcome = panic::catch_unwind(decode);
    IS_DECODING.set(was_decoding);
    outcome.map_err(|panic| {
        let message = panic
            .downcast_ref::<String>()
            .map(String::as_str)
            .or_else(|| panic.downcast_ref().copied());
        format!(
            "the decoder failed on its content ({})",
            message.unwrap_or("no reason given").replace('\n', " ")
        )
    })
}

/// Keeps the panics of decoders from the process's hook, which still gets all others. Swapping
/// hooks around each call would race with other threads, so this is done once and for good.
fn wrap_hook() {
    static WRAPPED: Once = Once::new();
    // A panic that aborts must say why. And a thread that is unwinding may not change the hook.
    if cfg!(not(panic = "unwind")) || std::thread::panicking() {
        return;
    }
    WRAPPED.call_once(|| {
        let hook = panic::take_hook();
        panic::set_hook(Box::new(move |panic| {
            if !IS_DECODING.get() {
                hook(panic);
            }
        }));
    });
}
