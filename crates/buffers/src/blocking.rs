//! Waiting for wgpu's answers, where a thread may wait.
//!
//! In a browser it may not: answers come from its event loop, which runs only once we have
//! returned. WebGL2 answers at once all the same, since wgpu checks its calls itself.

/// Whether this thread may wait for the GPU. In a browser it may not.
pub const CAN_BLOCK: bool = cfg!(not(target_family = "wasm"));

#[cfg(target_family = "wasm")]
pub use self::browser::*;
#[cfg(not(target_family = "wasm"))]
pub use self::native::*;

#[cfg(not(target_family = "wasm"))]
mod native {
    /// What a future gives. In a browser, nothing unless it is ready.
    pub fn answer<T>(future: impl Future<Output = T>) -> Option<T> {
        Some(pollster::block_on(future))
    }

    /// Ends an error scope. What a browser has not told yet comes from [`late_error`].
    pub fn caught_error(_: &wgpu::Device, scope: wgpu::ErrorScopeGuard) -> Option<wgpu::Error> {
        pollster::block_on(scope.pop())
    }

    /// The first error that a browser has told after its scope had ended, since the last call.
    pub fn late_error(_: &wgpu::Device) -> Option<wgpu::Error> {
        None
    }

    /// Lets the GPU get on.
    pub(crate) async fn pause(device: &wgpu::Device) -> Result<(), crate::Error> {
        crate::wait(device, None).map(drop)
    }
}

#[cfg(target_family = "wasm")]
mod browser {
    use std::cell::RefCell;
    use std::collections::HashMap;
    use std::pin::pin;
    use std::task::{Context, Poll, Waker};

    thread_local! {
        static LATE_ERRORS: RefCell<HashMap<wgpu::Device, wgpu::Error>> = RefCell::default();
    }

    /// What a future gives. In a browser, nothing unless it is ready.
    pub fn answer<T>(future: impl Future<Output = T>) -> Option<T> {
        match pin!(future).poll(&mut Context::from_waker(Waker::noop())) {
            Poll::Ready(answer) => Some(answer),
            Poll::Pending => None,
        }
    }

    /// Ends an error scope. What a browser has not told yet comes from [`late_error`].
    pub fn caught_error(
        device: &wgpu::Device,
        scope: wgpu::ErrorScopeGuard,
    ) -> Option<wgpu::Error> {
        let mut popped = Box::pin(scope.pop());
        if let Some(error) = answer(&mut popped) {
            return error;
        }
        let device = device.clone();
        wasm_bindgen_futures::spawn_local(async move {
            if let Some(error) = popped.await {
                LATE_ERRORS.with_borrow_mut(|errors| _ = errors.entry(device).or_insert(error));
            }
        });
        None
    }

    /// The first error that a browser has told after its scope had ended, since the last call.
    pub fn late_error(device: &wgpu::Device) -> Option<wgpu::Error> {
        LATE_ERRORS.with_borrow_mut(|errors| errors.remove(device))
    }

    /// Lets the GPU get on. WebGL2 has no event for that, so it is asked again and again.
    pub(crate) async fn pause(device: &wgpu::Device) -> Result<(), crate::Error> {
        gloo_timers::future::TimeoutFuture::new(1).await;
        crate::wait(device, None).map(drop)
    }
}
