//! One step of one word's decoding.

use std::sync::Mutex;

use agcodes::Code;
use agcodes_lesson::{Lesson, code_table};
use serde_json::{Value, json};

use crate::{
    Reply,
    typed::{self, Damage},
};

/// The menu of error values lists no more.
const MOST_VALUES: usize = 512;

/// The latest code with its name, so that new damage does not build it again.
static LATEST_CODE: Mutex<Option<(String, Code)>> = Mutex::new(None);
/// The latest case, so that stepping through it decodes only once.
static LATEST_CASE: Mutex<Option<Case>> = Mutex::new(None);

struct Case {
    /// The code's name, the message and the damage, as the page's address has them.
    texts: [String; 3],
    lesson: Lesson,
    /// What all its steps share.
    facts: Value,
}

/// The reply is a step, or a refusal that names its `culprit`. `web/js/votes.js` has their keys.
pub fn answer(request: &Value) -> Reply {
    let texts = ["code", "message", "damage"].map(|key| request[key].as_str().unwrap_or("").into());
    let mut latest = LATEST_CASE.lock().expect("a panic ends the module");
    let known = latest.take().filter(|case| case.texts == texts);
    let case = match known.map_or_else(|| Case::new(texts), Ok) {
        Ok(case) => latest.insert(case),
        Err(refusal) => return Ok((refusal, Vec::new())),
    };
    let last = case.lesson.steps() - 1;
    let index = request["step"].as_f64().map_or(0, |step| last.min(step as usize));
    let step = case.lesson.step(index, request["entries"] == true);
    let reply = json!({
        "facts": case.facts,
        "step": index,
        "chapter": step.chapter,
        "title": step.title,
        "sentence": step.sentence,
        "hasOptionalEntries": step.has_optional_entries,
        "isAboutTheGrid": step.is_about_the_grid,
        "grid": step.grid,
        "figure": step.figure,
    });
    Ok((reply, Vec::new()))
}

fn code_named(name: &str) -> Result<Code, String> {
    let mut latest = LATEST_CODE.lock().expect("a panic ends the module");
    if let Some((_, code)) = latest.as_ref().filter(|latest| latest.0 == name) {
        return Ok(code.clone());
    }
    let code = typed::code(name)?;
    *latest = Some((name.into(), code.clone()));
    Ok(code)
}

impl Case {
    /// The error is the reply that refuses these texts.
    fn new(texts: [String; 3]) -> Result<Self, Value> {
        let blame_code = |reason: String| json!({ "culprit": "code", "reason": reason });
        let code = code_named(&texts[0]).map_err(blame_code)?;
        let message = typed::message(&code, &texts[1])
            .map_err(|reason| json!({ "culprit": "message", "reason": reason, "k": code.k() }))?;
        let damage = Damage::read(&code, &texts[2]);
        if let Some((item, reason)) = damage.misfits.first() {
            return Err(json!({
                "culprit": "damage",
                "reason": format!("invalid damage `{item}`: {reason}"),
                "k": code.k(),
                "fitting": damage.entries(),
                "misfits": Vec::from_iter(damage.misfits.iter().map(|misfit| &misfit.0)),
            }));
        }
        let (error, erasures) = (damage.error(code.n()), damage.erasures());
        let lesson = Lesson::of_transmission(&code, &message, &error, &erasures)
            .map_err(|error| blame_code(error.to_string()))?;
        let values = code.field().elements().take(MOST_VALUES);
        let facts = json!({
            "summary": format!(
                "[{}, {}, ≥{}] over {}, radius {}",
                code.n(), code.k(), code.distance(), code.field(), code.radius()
            ),
            "table": code_table(&code),
            "k": code.k(),
            "damage": damage.entries(),
            "symbols": values.map(|value| code.field().display(value)).collect::<Value>(),
            "steps": lesson.steps(),
            "chapters": lesson.chapters(),
        });
        Ok(Self { texts, lesson, facts })
    }
}
