//! `tharsis grade`: grade submissions against a spec.

use std::collections::HashSet;
use std::path::{Path, PathBuf};
use std::sync::Mutex;

use rayon::prelude::*;

use super::conversion::is_standard_stream;
use super::dumps::{check_result_path, save, save_json};
use super::failure::{CommandResult, Failure, Status};
use super::terminal::{self, StatusLine};
use crate::grade::reports::{exports, feedback::feedback, overview};
use crate::grade::spec::{self, Spec};
use crate::grade::submissions::{self, Split, Submission};
use crate::grade::verdict::Graded;
use crate::report::document;
use crate::text::{closest, printable, quoted};

#[derive(Clone, Copy, clap::ValueEnum)]
enum SplitArg {
    /// Tell a class from one student's files by their names and contents
    Auto,
    /// Each argument is one submission
    Each,
    /// Each entry inside each argument is one submission
    Inside,
}

#[derive(clap::Args)]
pub struct Args {
    /// The tests; `tharsis init` writes a starter
    #[arg(value_name = "SPEC.toml")]
    spec: PathBuf,

    /// Files, folders, zips, or a bulk download from Canvas or Moodle
    #[arg(required = true)]
    submissions: Vec<PathBuf>,

    /// How arguments divide into submissions
    #[arg(long, value_name = "HOW", default_value = "auto")]
    split: SplitArg,

    /// Grade only this submission; may be repeated
    #[arg(long, value_name = "NAME")]
    student: Vec<String>,

    /// Run only this test; may be repeated
    #[arg(long, value_name = "NAME")]
    test: Vec<String>,

    /// How many threads to use [default: one for each core]
    #[arg(short, long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    jobs: Option<u16>,

    /// What runs the programs; no result depends on it [default: auto, or THARSIS_ENGINE]
    #[arg(long)]
    engine: Option<crate::machine::Engine>,

    /// Write all results as JSON
    #[arg(long, value_name = "PATH", help_heading = "Reports")]
    json: Option<PathBuf>,

    /// Write a gradebook
    #[arg(long, value_name = "PATH", help_heading = "Reports")]
    csv: Option<PathBuf>,

    /// Write an overview of the class
    #[arg(long, value_name = "PATH", help_heading = "Reports")]
    html: Option<PathBuf>,

    /// Write JUnit XML
    #[arg(long, value_name = "PATH", help_heading = "Reports")]
    junit: Option<PathBuf>,

    /// Write Gradescope's results.json, for one submission
    #[arg(long, value_name = "PATH", help_heading = "Reports")]
    gradescope: Option<PathBuf>,

    /// Write a text for each student into this folder, without the hidden tests
    #[arg(long, value_name = "DIR", help_heading = "Reports")]
    feedback: Option<PathBuf>,
}

/// Keeps the items whose names are `wanted`, or all if none is.
fn select<T>(items: &mut Vec<T>, wanted: &[String], noun: &str, name: impl Fn(&T) -> &str) -> Result<(), Failure> {
    if let Some(missing) = wanted.iter().find(|wanted| !items.iter().any(|item| name(item) == *wanted)) {
        let near = closest(missing, items.iter().map(&name)).map(|near| format!("; did you mean {}?", quoted(near)));
        return Err(Failure::usage(format!("there is no {noun} {}{}", quoted(missing), near.unwrap_or_default())));
    }
    items.retain(|item| wanted.is_empty() || wanted.iter().any(|wanted| wanted == name(item)));
    Ok(())
}

impl Args {
    fn report_paths(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.json, &self.csv, &self.html, &self.junit, &self.gradescope].into_iter().flatten()
    }

    fn load_spec(&self) -> Result<Spec, Failure> {
        let bytes = std::fs::read(&self.spec).map_err(|error| Failure::file("read", &self.spec, &error))?;
        if crate::assembler::files::is_assembly(&self.spec) {
            return Err(Failure::usage("the spec comes first: tharsis grade SPEC.toml SUBMISSIONS..."));
        }
        let mut spec = spec::load(&self.spec, &bytes, terminal::style()).map_err(|rendered| {
            terminal::tell(rendered);
            Failure::reported(Status::Usage)
        })?;
        spec.setup.engine = self.engine.unwrap_or_else(super::session::default_engine);
        select(&mut spec.tests, &self.test, "test", |test| &test.name)?;
        Ok(spec)
    }

    fn find_submissions(&self) -> Result<Vec<Submission>, Failure> {
        let split = [Split::Auto, Split::Each, Split::Inside][self.split as usize];
        let mut found = submissions::discover(&self.submissions, split)
            .map_err(|error| Failure::usage(printable(&error.to_string())))?;
        select(&mut found, &self.student, "submission", |submission| &submission.name)?;
        match found.len() {
            0 => Err(Failure::usage("there are no submissions there")),
            count @ 2.. if self.gradescope.is_some() => Err(Failure::usage(format!(
                "--gradescope takes one submission, and there are {count}; if they are one, add --split each"
            ))),
            _ => Ok(found),
        }
    }
}

pub fn run(args: &Args) -> CommandResult {
    let (spec, submissions) = (args.load_spec()?, args.find_submissions()?);
    args.report_paths().try_for_each(|path| check_result_path(path, args.submissions.iter().chain([&args.spec])))?;
    let threads = rayon::ThreadPoolBuilder::new()
        .num_threads(args.jobs.map_or(0, usize::from))
        .stack_size(16 << 20)
        .build()
        .map_err(Failure::usage)?;
    let (status, count) = (StatusLine::new(), submissions.len());
    let progress = Mutex::new((status.clone(), 0));
    let grade = |submission| {
        let graded = crate::grade::grade(&spec, submission);
        if let Ok((status, done)) = progress.lock().as_deref_mut() {
            *done += 1;
            status.update(|| format!("graded {done} of {count}"));
        }
        graded
    };
    let class: Vec<Graded> = threads.install(|| submissions.par_iter().with_max_len(1).map(grade).collect());
    status.clear();

    write_reports(args, &spec, &class)?;
    if !args.report_paths().any(|path| is_standard_stream(path)) {
        let details =
            if let [only] = &class[..] { feedback(&spec, &args.spec, only, false) + "\n" } else { String::new() };
        terminal::print(details + &overview::summary(&spec, &class))?;
    }
    Ok(if class.iter().all(|graded| graded.passed() == spec.tests.len()) { 0 } else { Status::CheckFailed as u8 })
}

fn write_reports(args: &Args, spec: &Spec, class: &[Graded]) -> Result<(), Failure> {
    args.json.iter().try_for_each(|path| save_json(path, &exports::grades(spec, class)))?;
    args.csv.iter().try_for_each(|path| save(path, &document::to_csv(&overview::gradebook(spec, class))))?;
    args.html.iter().try_for_each(|path| save(path, overview::page(spec, &args.spec, class).as_bytes()))?;
    args.junit.iter().try_for_each(|path| save(path, exports::junit(spec, class).as_bytes()))?;
    args.gradescope.iter().try_for_each(|path| save_json(path, &exports::gradescope(spec, &args.spec, &class[0])))?;
    let Some(folder) = &args.feedback else { return Ok(()) };
    std::fs::create_dir_all(folder).map_err(|error| Failure::file("create", folder, &error))?;
    let mut taken = HashSet::new();
    class.iter().try_for_each(|graded| {
        save(
            &feedback_path(folder, &graded.submission.name, &mut taken),
            feedback(spec, &args.spec, graded, false).as_bytes(),
        )
    })
}

/// A file name that any system accepts, that stays in `folder`, and that no other student has.
fn feedback_path(folder: &Path, name: &str, taken: &mut HashSet<String>) -> PathBuf {
    let stem: String =
        name.chars().take(60).map(|c| if c.is_alphanumeric() || " -()".contains(c) { c } else { '_' }).collect();
    let is_device = matches!(
        stem.to_lowercase().trim_end_matches(|c: char| c.is_ascii_digit()),
        "con" | "prn" | "aux" | "nul" | "com" | "lpt"
    );
    let candidates = (1 + usize::from(is_device)..)
        .map(|number| if number == 1 { format!("{stem}.txt") } else { format!("{stem} ({number}).txt") });
    folder.join(candidates.into_iter().find(|candidate| taken.insert(candidate.to_lowercase())).unwrap_or_default())
}
