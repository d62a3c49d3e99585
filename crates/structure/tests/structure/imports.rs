//! Which file depends on which.
//!
//! A file depends on the file that *defines* an item which it imports or mentions, however many
//! re-exports and globs lie between them. To declare a module or to re-export an item is no
//! dependency. Neither is a method call, since only the compiler knows the receiver's type.

use std::collections::BTreeMap;

use crate::modules::{Crate, ItemPath, joined};

#[derive(Default)]
pub(crate) struct ImportGraph {
    /// For each file, the files that it depends on, each with one of the items that it takes.
    pub(crate) edges: BTreeMap<String, BTreeMap<String, String>>,
}

impl ImportGraph {
    pub(crate) fn of(source: &Crate) -> Self {
        let mut graph = Self::default();
        let mut resolver = Resolver {
            source,
            open_lookups: Vec::new(),
        };
        for (scope, module) in &source.modules {
            let imports = module.imports.iter().filter(|import| !import.is_reexport);
            for path in imports.map(|import| &import.path).chain(&module.mentions) {
                if let Some(Meaning::Item { file, name }) =
                    resolver.resolve(scope, path, Prefer::Item)
                    && file != module.file
                {
                    let edges = graph.edges.entry(module.file.clone()).or_default();
                    edges.entry(file).or_insert(name);
                }
            }
        }
        graph
    }
}

/// What a path stands for in the crate.
enum Meaning {
    Module(ItemPath),
    Item { file: String, name: String },
}

/// A module and a function may have the same name. Only the module can come before a `::`.
#[derive(Clone, Copy, PartialEq)]
enum Prefer {
    Module,
    Item,
}

struct Resolver<'a> {
    source: &'a Crate,
    /// The names that are being looked up, with their modules. Globs can lead back to them.
    open_lookups: Vec<ItemPath>,
}

impl Resolver<'_> {
    /// What `path` means in the module `scope`. Locals and the items of other crates mean nothing.
    fn resolve(&mut self, scope: &[String], path: &[String], prefer: Prefer) -> Option<Meaning> {
        let Some((first, rest)) = path.split_first() else {
            return Some(Meaning::Module(scope.to_vec()));
        };
        let meaning = match first.as_str() {
            "crate" => Meaning::Module(Vec::new()),
            "self" => Meaning::Module(scope.to_vec()),
            "super" => Meaning::Module(scope.split_last()?.1.to_vec()),
            name if rest.is_empty() => self.look_up(scope, name, prefer)?,
            name => self.look_up(scope, name, Prefer::Module)?,
        };
        match meaning {
            Meaning::Module(inner) => self.resolve(&inner, rest, prefer),
            // What follows an item is one of its variants or associated items.
            item @ Meaning::Item { .. } => Some(item),
        }
    }

    fn look_up(&mut self, scope: &[String], name: &str, prefer: Prefer) -> Option<Meaning> {
        let path = joined(scope, &name);
        let is_module = self.source.modules.contains_key(&path);
        if is_module && prefer == Prefer::Module {
            return Some(Meaning::Module(path));
        }
        if self.open_lookups.contains(&path) {
            return None;
        }
        self.open_lookups.push(path.clone());
        let meaning = self.look_up_item(scope, name, prefer);
        self.open_lookups.pop();
        meaning.or(is_module.then_some(Meaning::Module(path)))
    }

    /// As in Rust, definitions and named imports hide what globs bring.
    fn look_up_item(&mut self, scope: &[String], name: &str, prefer: Prefer) -> Option<Meaning> {
        let module = &self.source.modules[scope];
        if module.definitions.contains(name) {
            return Some(Meaning::Item {
                file: module.file.clone(),
                name: name.to_owned(),
            });
        }
        if let Some(import) = module.imports.iter().find(|import| import.name == name) {
            return self.resolve(scope, &import.path, prefer);
        }
        module
            .globs
            .iter()
            .find_map(|glob| match self.resolve(scope, glob, Prefer::Module)? {
                Meaning::Module(inner) => self.look_up(&inner, name, prefer),
                Meaning::Item { .. } => None,
            })
    }
}
