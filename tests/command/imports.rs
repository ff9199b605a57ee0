//! No file imports one that imports it, so that a module can be read from the bottom up.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use crate::manual::{files_under, text};

/// The names from the crate's root down to a module or an item.
type ItemPath = Vec<String>;

/// Each file that is not a test, by the path of its module.
struct Crate(BTreeMap<ItemPath, File>);

struct File {
    name: String,
    /// The paths in its `use` and `mod` lines, and those in its code that start at `crate` or `super`.
    paths: Vec<Import>,
}

struct Import {
    path: ItemPath,
    /// The name that a `use` line binds.
    binding: Option<String>,
}

/// Words, `::` and single marks, without comments or a closing `mod tests { .. }`.
fn tokens(source: &str) -> Vec<String> {
    let source = source.split("\nmod tests {").next().unwrap();
    let is_in_word = |c: char| c.is_alphanumeric() || c == '_';
    let mut tokens = Vec::new();
    for line in source.lines() {
        let mut rest = line.trim_start();
        while !rest.is_empty() && !rest.starts_with("//") {
            let len = match rest.find(|c| !is_in_word(c)) {
                Some(0) if rest.starts_with("::") => 2,
                Some(0) => rest.chars().next().unwrap().len_utf8(),
                Some(end) => end,
                None => rest.len(),
            };
            tokens.push(rest[..len].to_owned());
            rest = rest[len..].trim_start();
        }
    }
    tokens
}

/// Reads `a::{b, c::d as e}` as its leaves, and gives back the tokens after it.
fn read_tree<'t>(
    mut tokens: &'t [String],
    mut path: ItemPath,
    leaves: &mut Vec<Import>,
) -> &'t [String] {
    loop {
        let word = tokens[0].as_str();
        tokens = &tokens[1..];
        match word {
            "{" => return read_group(tokens, &path, leaves),
            "crate" => path.clear(),
            "super" => drop(path.pop()),
            "self" | "*" => {}
            name => path.push(name.into()),
        }
        if tokens[0] != "::" {
            break;
        }
        tokens = &tokens[1..];
    }
    let mut binding = path.last().cloned();
    if tokens[0] == "as" {
        binding = Some(tokens[1].clone());
        tokens = &tokens[2..];
    }
    leaves.push(Import { path, binding });
    tokens
}

fn read_group<'t>(
    mut tokens: &'t [String],
    path: &ItemPath,
    leaves: &mut Vec<Import>,
) -> &'t [String] {
    loop {
        match tokens[0].as_str() {
            "}" => return &tokens[1..],
            "," => tokens = &tokens[1..],
            _ => tokens = read_tree(tokens, path.clone(), leaves),
        }
    }
}

fn imports(module: &ItemPath, source: &str) -> Vec<Import> {
    let tokens = tokens(source);
    let mut rest = &tokens[..];
    let mut found = Vec::new();
    while let [first, second, third, ..] = rest {
        let mut unbound = Vec::new();
        rest = match [first, second, third].map(String::as_str) {
            ["use", _, "::"] => read_tree(&rest[1..], module.clone(), &mut found),
            ["mod", _, ";"] => read_tree(&rest[1..], module.clone(), &mut unbound),
            ["crate" | "super", "::", _] => read_tree(rest, module.clone(), &mut unbound),
            _ => &rest[1..],
        };
        found.extend(unbound.into_iter().map(|import| Import {
            binding: None,
            ..import
        }));
    }
    found
}

impl Crate {
    /// Takes each file's name under `src/`, and its text.
    fn new<'a>(sources: impl IntoIterator<Item = (&'a str, &'a str)>) -> Self {
        let mut files = BTreeMap::new();
        for (name, source) in sources {
            let stem = name.trim_end_matches(".rs").trim_end_matches("/mod");
            let module: ItemPath = stem.split('/').map(String::from).collect();
            if !module.iter().any(|part| part == "tests") {
                let paths = imports(&module, source);
                files.insert(
                    module,
                    File {
                        name: name.into(),
                        paths,
                    },
                );
            }
        }
        Self(files)
    }

    /// The innermost file on a path.
    fn file_on(&self, path: &[String]) -> Option<(&ItemPath, &File)> {
        let mut prefixes = (1..=path.len()).rev().map(|len| &path[..len]);
        prefixes.find_map(|prefix| self.0.get_key_value(prefix))
    }

    /// The module that defines an item, through any re-exports.
    fn home(&self, path: &[String]) -> Option<&ItemPath> {
        let (module, file) = self.file_on(path)?;
        let Some((name, rest)) = path[module.len()..].split_first() else {
            return Some(module);
        };
        // Another crate's path is read as if it were inside this file, and leads no further.
        let is_its_source = |import: &&Import| {
            import.binding.as_ref() == Some(name)
                && self
                    .file_on(&import.path)
                    .is_some_and(|(other, _)| other != module)
        };
        match file.paths.iter().find(is_its_source) {
            Some(import) => self.home(&[&import.path[..], rest].concat()),
            None => Some(module),
        }
    }

    /// The other files of its own top-level module that a file imports.
    fn imported_by(&self, module: &ItemPath) -> BTreeSet<&ItemPath> {
        let paths = self.0[module].paths.iter();
        paths
            .filter_map(|import| self.home(&import.path))
            .filter(|home| home[0] == module[0] && *home != module)
            .collect()
    }

    /// The shortest chain of imports that leads from a file back to it.
    fn circle_through<'a>(&'a self, start: &'a ItemPath) -> Option<Vec<&'a ItemPath>> {
        let mut seen = BTreeSet::new();
        let mut chains = VecDeque::from([vec![start]]);
        while let Some(chain) = chains.pop_front() {
            for next in self.imported_by(chain[chain.len() - 1]) {
                if next == start {
                    return Some(chain);
                }
                if !seen.contains(next) {
                    seen.insert(next);
                    chains.push_back([&chain[..], &[next]].concat());
                }
            }
        }
        None
    }

    /// Each as "a.rs -> b.rs -> a.rs".
    fn circles(&self) -> Vec<String> {
        let mut circles = BTreeSet::new();
        for mut circle in self.0.keys().filter_map(|file| self.circle_through(file)) {
            let least = (0..circle.len()).min_by_key(|&index| circle[index]);
            circle.rotate_left(least.unwrap());
            circle.push(circle[0]);
            let names: Vec<_> = circle.iter().map(|&file| &*self.0[file].name).collect();
            circles.insert(names.join(" -> "));
        }
        circles.into_iter().collect()
    }
}

#[test]
fn no_file_is_in_an_import_circle() {
    let name = |path: &Path| {
        path.strip_prefix("src")
            .unwrap()
            .to_str()
            .unwrap()
            .replace('\\', "/")
    };
    let sources: Vec<_> = files_under("src", "rs")
        .iter()
        .map(|path| (name(path), text(path)))
        .collect();
    assert!(sources.len() > 100);
    let circles = Crate::new(sources.iter().map(|(name, source)| (&**name, &**source))).circles();
    assert!(
        circles.is_empty(),
        "import circles under src/:\n{}",
        circles.join("\n")
    );
}

#[test]
fn a_circle_is_found_through_re_exports_and_named() {
    let circles = |b: &str| {
        let root = "mod a;\nmod b;\npub use a::A;\npub use b::{Inner as B};\npub struct Shared;\n";
        Crate::new([
            ("m/mod.rs", root),
            ("m/a.rs", "use super::B;\n"),
            ("m/b.rs", b),
        ])
        .circles()
    };
    assert_eq!(circles("// use super::A;\nuse crate::other::A;"), [""; 0]);
    for b in ["use crate::m::{A, a::Other};", "fn f() { super::a::g(); }"] {
        assert_eq!(circles(b), ["m/a.rs -> m/b.rs -> m/a.rs"], "{b}");
    }
    assert!(circles("use super::Shared;").contains(&"m/mod.rs -> m/b.rs -> m/mod.rs".into()));
}
