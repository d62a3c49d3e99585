//! Debug views: their names and their order.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use plyfold::DebugView;

/// Takes the name of a debug view.
pub(crate) fn parser() -> impl TypedValueParser<Value = DebugView> {
    PossibleValuesParser::new(DebugView::NAMED.iter().map(|&(name, _)| name)).try_map(|given| {
        let named = DebugView::NAMED
            .iter()
            .find(|(name, _)| name.eq_ignore_ascii_case(&given));
        named.map(|&(_, view)| view).ok_or("no such debug view")
    })
}

/// The view after `current`. After the last comes the picture itself.
pub(crate) fn next(current: Option<DebugView>) -> Option<DebugView> {
    let mut views = DebugView::NAMED.iter().map(|&(_, view)| view);
    match current {
        Some(current) => views.skip_while(|&view| view != current).nth(1),
        None => views.next(),
    }
}
