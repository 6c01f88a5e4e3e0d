//! From a submission's files to a program.

use std::collections::{BTreeMap, BTreeSet};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::spec::{BuildSetup, NamedFile};
use super::verdict::{Failed, Verdict};
use crate::assembler::decode::decode;
use crate::assembler::error::render_all;
use crate::assembler::files::{Disk, InMemory, SourceFiles, is_assembly};
use crate::diagnostic::{Audience, Severity, Style};
use crate::machine::Engine;
use crate::program::elf::is_elf;
use crate::program::source::FileId;
use crate::program::{Program, Statement};
use crate::text::{printable, quoted};

pub struct Built {
    pub program: Arc<Program>,
    pub engine: Engine,
    /// The student's files that were named to the assembler, the main one first.
    pub file_names: Vec<String>,
    teachers: BTreeSet<FileId>,
}

impl Built {
    /// Rules bind the student, and not the files that the teacher adds.
    pub fn is_students(&self, statement: &Statement) -> bool {
        !self.teachers.contains(&statement.origin.span.file)
    }
}

/// The teacher's provided files go before the student's own of the same name. A student's file is found in any
/// letter case, as on the system that it was written on.
struct Overlay<'a> {
    provided: &'a [NamedFile],
    own: &'a dyn SourceFiles,
}

fn has_name(path: &Path, name: &str) -> bool {
    path.file_name().is_some_and(|own| own.eq_ignore_ascii_case(name))
}

impl SourceFiles for Overlay<'_> {
    fn read(&self, path: &Path) -> io::Result<Vec<u8>> {
        if let Some((_, bytes)) = self.provided.iter().find(|(name, _)| has_name(path, name)) {
            return Ok(bytes.clone());
        }
        self.own.read(path).or_else(|error| {
            let twin = self.own.beside(path).into_iter().find(|other| other.as_os_str().eq_ignore_ascii_case(path));
            self.own.read(&twin.ok_or(error)?)
        })
    }

    fn beside(&self, path: &Path) -> Vec<PathBuf> {
        self.own.beside(path)
    }
}

fn assemble(setup: &BuildSetup, own: &dyn SourceFiles, paths: &[&PathBuf]) -> Result<Built, Failed> {
    let failed = |message: String| Failed::new(Verdict::AssembleError, message);
    let teachers = |files: &[NamedFile]| {
        files.iter().map(|(name, bytes)| (PathBuf::from(name), bytes.clone())).collect::<Vec<_>>()
    };
    let mut roots = teachers(setup.driver.as_slice());
    let students = roots.len()..roots.len() + paths.len();
    for &path in paths {
        roots
            .push((path.clone(), own.read(path).map_err(|error| failed(crate::assembler::describe_io_error(&error)))?));
    }
    roots.extend(teachers(&setup.link));
    let program = setup
        .assembler
        .assemble_loaded(&Overlay { provided: &setup.provide, own }, &roots)
        .map_err(|error| failed(error.to_string()))?;
    let warns = program
        .warnings
        .iter()
        .any(|warning| warning.severity == Severity::Warning && warning.audience != Audience::MarsOnly);
    if setup.warnings_as_errors && warns {
        return Err(failed(render_all(&program.warnings, &program.sources, Style::Plain)));
    }
    let root_ids = program.sources.files().filter(|(_, file)| file.included_at.is_none()).map(|(id, _)| id);
    let linked = root_ids.enumerate().filter(|(position, _)| !students.contains(position)).map(|(_, id)| id);
    let provided = program.sources.files().filter(|(_, file)| {
        file.included_at.is_some() && setup.provide.iter().any(|(name, _)| has_name(&file.path, name))
    });
    let teachers = linked.chain(provided.map(|(id, _)| id)).collect();
    Ok(Built {
        program: Arc::new(program),
        engine: setup.engine,
        file_names: paths.iter().map(|path| path.to_string_lossy().into_owned()).collect(),
        teachers,
    })
}

/// For the teacher's own solution, which may include what it likes.
pub fn build_from_disk(setup: &BuildSetup, path: &PathBuf) -> Result<Built, Failed> {
    assemble(setup, &Disk, &[path])
}

/// What a file's text shows of its place in a program.
struct Survey<'a> {
    path: &'a PathBuf,
    defines_main: bool,
    includes: Vec<String>,
}

impl<'a> Survey<'a> {
    fn of(path: &'a PathBuf, bytes: &[u8]) -> Self {
        let text = decode(bytes, None);
        let code = || text.split(['\n', '\r']).map(|line| line.split('#').next().unwrap_or_default().trim());
        let included = |line: &str| {
            let name =
                line.to_lowercase().split_once(".include")?.1.split('"').nth(1)?.rsplit(['/', '\\']).next()?.to_owned();
            Some(name)
        };
        let defines_main = code().any(|line| line.split_once(':').is_some_and(|(label, _)| label.trim() == "main"));
        Self { path, defines_main, includes: code().filter_map(included).collect() }
    }
}

/// The main file, then the files to link with it.
fn choose<'a>(setup: &BuildSetup, files: &'a BTreeMap<PathBuf, Vec<u8>>) -> Result<Vec<&'a PathBuf>, Failed> {
    let names = |paths: &mut dyn Iterator<Item = &PathBuf>| {
        paths.take(10).map(|path| printable(&path.to_string_lossy())).collect::<Vec<_>>().join(", ")
    };
    if let [executable] = files.iter().filter(|(_, bytes)| is_elf(bytes)).map(|(path, _)| path).collect::<Vec<_>>()[..]
        && (setup.accepts_elf || files.len() == 1)
    {
        let refusal = || {
            Failed::new(Verdict::Forbidden, "this is a compiled program, and the assignment asks for assembly source")
        };
        return if setup.accepts_elf { Ok(vec![executable]) } else { Err(refusal()) };
    }
    let is_source = |path: &PathBuf| is_assembly(path) || is_assembly(&path.with_extension("")) || files.len() == 1;
    let surveys: Vec<Survey> =
        files.iter().filter(|(path, _)| is_source(path)).map(|(path, bytes)| Survey::of(path, bytes)).collect();
    if let [only] = &surveys[..] {
        return Ok(vec![only.path]);
    }
    let included: BTreeSet<&String> = surveys.iter().flat_map(|survey| &survey.includes).collect();
    let file_name = |survey: &Survey| survey.path.file_name().unwrap_or_default().to_string_lossy().to_lowercase();
    // A student may hand the teacher's files back.
    let teachers = || setup.driver.iter().chain(&setup.link).chain(&setup.provide);
    let is_root = |survey: &&Survey| {
        !included.contains(&file_name(survey)) && !teachers().any(|(name, _)| has_name(survey.path, name))
    };
    let roots: Vec<&Survey> = surveys.iter().filter(is_root).collect();
    let named = |name: &str| roots.iter().filter(|root| has_name(root.path, name)).copied().collect::<Vec<_>>();
    let guesses = [
        named(setup.main.as_deref().unwrap_or_default()),
        named("main.asm"),
        named("main.s"),
        roots.iter().filter(|root| root.defines_main).copied().collect(),
    ];
    let main = match (guesses.iter().find(|guess| !guess.is_empty()).map(Vec::as_slice), roots.first()) {
        (Some([main]), _) | (None, Some(main)) => main.path,
        (Some(several), _) => {
            let message = format!(
                "it is unclear which file is the program: {}; hand in one, or set `main` in the spec",
                names(&mut several.iter().map(|root| root.path))
            );
            return Err(Failed::new(Verdict::Unreadable, message));
        }
        (None, None) if let Some(first) = surveys.first() => first.path,
        (None, None) if files.is_empty() => {
            return Err(Failed::new(Verdict::Unreadable, "the submission holds no .asm or .s file"));
        }
        (None, None) => {
            return Err(Failed::new(
                Verdict::Unreadable,
                format!("the submission holds no .asm or .s file, only {}", quoted(&names(&mut files.keys()))),
            ));
        }
    };
    Ok([main]
        .into_iter()
        .chain(roots.iter().filter(|root| root.path != main && !root.defines_main).map(|root| root.path))
        .collect())
}

pub fn build(setup: &BuildSetup, files: BTreeMap<PathBuf, Vec<u8>>) -> Result<Built, Failed> {
    let files = InMemory(files);
    let paths = choose(setup, &files.0)?;
    // A scratch file that does not assemble should not cost a program that works without it.
    assemble(setup, &files, &paths).or_else(|failed| {
        if paths.len() > 1 { assemble(setup, &files, &paths[..1]).or(Err(failed)) } else { Err(failed) }
    })
}
