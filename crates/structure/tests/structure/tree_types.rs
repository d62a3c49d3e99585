//! Finds where a stage names the types through which it could read the tree.

use std::collections::BTreeSet;

use crate::modules::Crate;

const TREE_TYPES: &[&str] = &["Tree", "SharedTree", "Forest"];

/// One line for each file and type, apart from the files called `from_tree.rs`.
pub(crate) fn offences(source: &Crate) -> BTreeSet<String> {
    let mut offences = BTreeSet::new();
    for module in source.modules.values() {
        if module.file.ends_with("/from_tree.rs") {
            continue;
        }
        let imports = module.imports.iter().map(|import| &import.path);
        let types = imports
            .chain(&module.mentions)
            .filter_map(|path| type_in(path));
        for name in types.filter(|name| TREE_TYPES.contains(name)) {
            offences.insert(format!("{} names `{name}`", module.file));
        }
    }
    offences
}

/// Modules are in lower case, so the first capital starts the type. In `Content::Tree`, that is
/// `Content`.
fn type_in(path: &[String]) -> Option<&str> {
    path.iter()
        .map(String::as_str)
        .find(|segment| segment.starts_with(char::is_uppercase))
}
