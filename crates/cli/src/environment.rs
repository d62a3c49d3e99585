//! What graphics drivers expect of the environment.

/// Call it before any thread starts.
///
/// Mesa looks for a Wayland display even to draw off screen. Where `XDG_RUNTIME_DIR` is not set, as
/// in most containers, that prints a line which starts with `error:`, though nothing is wrong. In a
/// folder that does not exist it finds no display either, and says nothing.
pub(crate) fn prepare() {
    const NAME: &str = "XDG_RUNTIME_DIR";
    if cfg!(target_os = "linux") && std::env::var_os(NAME).is_none() {
        #[expect(
            unsafe_code,
            reason = "the driver reads its environment, and nothing else"
        )]
        // SAFETY: there is no other thread yet that could be reading the environment.
        unsafe {
            std::env::set_var(NAME, "/nonexistent");
        }
    }
}
