//! Tells one student's project from a folder of students.

use std::collections::BTreeSet;

use super::entry::{Content, Entry};
use super::file_kinds::{is_assembly, is_other_archive, is_zip};
use super::{IntakeLimits, load};

/// More top-level sources and folders than this are taken for a class without being read.
const MAX_PARTS: usize = 64;
const PEEK: IntakeLimits = IntakeLimits { unpacked_bytes: 2 << 20, files: 500 };

pub fn is_class(entries: &[Entry]) -> bool {
    let is_archive = |entry: &Entry| is_zip(&entry.name) || is_other_archive(&entry.name);
    let may_hold_code = |entry: &&Entry| {
        entry.is_folder()
            || is_archive(entry)
            || is_assembly(&entry.name)
            || matches!(entry.content, Content::Refused(_))
    };
    let candidates: Vec<_> = entries.iter().filter(may_hold_code).collect();
    if candidates.len() < 2 {
        return false;
    }
    if candidates.len() > MAX_PARTS || candidates.iter().all(|entry| entry.is_folder() || is_archive(entry)) {
        return true;
    }
    let mut parts = Vec::new();
    for entry in candidates {
        // What cannot be read cannot be shown to belong with the rest.
        let Ok(files) = load::read_all(std::slice::from_ref(entry), &PEEK) else { return true };
        let mut part = Part { name: entry.name.to_lowercase(), ..Part::default() };
        let sources: Vec<_> = files.iter().filter(|(path, _)| is_assembly(&path.to_string_lossy())).collect();
        sources.iter().for_each(|(_, bytes)| part.scan(&String::from_utf8_lossy(bytes)));
        if !sources.is_empty() || is_archive(entry) {
            parts.push(part);
        }
    }
    parts.len() > 1 && !is_one_program(&parts)
}

fn is_one_program(parts: &[Part]) -> bool {
    if parts.iter().filter(|part| part.labels.contains("main")).count() > 1 {
        return false;
    }
    let uses: Vec<Vec<_>> =
        parts.iter().map(|user| (0..parts.len()).filter(|&used| user.uses(&parts[used])).collect()).collect();
    // Direction matters: two students who include the same macros are not thereby one program.
    (0..parts.len()).any(|root| {
        let mut reached = BTreeSet::new();
        let mut pending = vec![root];
        while let Some(next) = pending.pop() {
            if reached.insert(next) {
                pending.extend(&uses[next]);
            }
        }
        let is_main = matches!(parts[root].name.as_str(), "main.asm" | "main.s");
        parts.iter().enumerate().all(|(at, part)| reached.contains(&at) || (is_main && part.is_helper()))
    })
}

/// The names in one top-level file or folder.
#[derive(Default)]
struct Part {
    name: String,
    labels: BTreeSet<String>,
    globals: BTreeSet<String>,
    words: BTreeSet<String>,
    included: BTreeSet<String>,
    exits: bool,
}

impl Part {
    fn scan(&mut self, source: &str) {
        for line in source.lines() {
            let mut pieces = line.split('#').next().unwrap_or_default().split('"');
            let code = pieces.next().unwrap_or_default();
            let words: Vec<_> = words_of(code).collect();
            if let Some((before, _)) = code.split_once(':') {
                self.labels.extend(words_of(before).last().map(String::from));
            }
            match words.as_slice() {
                [".include", ..] => {
                    let path = pieces.next().unwrap_or_default();
                    let top = path.split(['/', '\\']).find(|step| !matches!(*step, "." | ".."));
                    self.included.extend(top.map(str::to_lowercase));
                }
                [".globl" | ".global", names @ ..] => self.globals.extend(names.iter().map(|&name| name.into())),
                [.., "$v0", "10" | "17"] | [.., "$v0", "$zero" | "$0", "10" | "17"] => self.exits = true,
                _ => self.words.extend(words.iter().map(|&word| word.into())),
            }
        }
    }

    fn uses(&self, other: &Part) -> bool {
        let mut exported = other.globals.intersection(&other.labels);
        self.included.contains(&other.name)
            || exported.any(|label| self.words.contains(label) && !self.labels.contains(label))
    }

    fn is_helper(&self) -> bool {
        let offers_something = ["jr", ".macro", ".eqv"].iter().any(|&word| self.words.contains(word))
            || !self.globals.is_empty()
            || (!self.labels.is_empty() && !self.words.contains("syscall"));
        offers_something && !self.exits && !self.labels.contains("main")
    }
}

fn words_of(code: &str) -> impl Iterator<Item = &str> {
    code.split(|c: char| !c.is_alphanumeric() && !"_.$".contains(c)).filter(|word| !word.is_empty())
}
