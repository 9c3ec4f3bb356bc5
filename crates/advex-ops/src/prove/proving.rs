//! Searches for a proof of rules, or has a given proof checked.

use std::path::Path;
use std::sync::Arc;

use advex_check::upper::System;
use advex_exact::{Formula, Num};
use advex_files::read_certificate;
use advex_game::{Algorithm, Certificate, Member, Online, Strategy};
use advex_render::smtlib;
use advex_search::prove::{Decision, Lapse, bracket, loose_hints, prove, sight_of_hints};
use advex_search::{Monitor, design, playable};

use super::family::FamilyRules;
use super::outcome::{Finding, Outcome};
use super::request::{DEFAULT_TIME, Request};
use crate::inputs::{AlgorithmOrFamily, File, StoredAlgorithm};
use crate::output::{check_writable, write_file};
use crate::task::{Defaults, Task, perform};
use crate::{Context, Error, Warning, proof_files};

const DEFAULTS: Defaults = Defaults::memory(1 << 30);

pub fn run(request: Request, context: &Context) -> Result<Outcome, Error> {
    if request.certificate.is_some() && request.out.is_some() {
        return Err(Error::mistake(
            "--out",
            "a certificate that is given is checked, and none is saved",
        ));
    }
    perform(context, DEFAULTS, |task| {
        let (algorithm, member) =
            match task.prepare(|_| Ok(request.algorithm.load_or_family(context)?))? {
                AlgorithmOrFamily::Algorithm(algorithm, member) => (algorithm, member),
                AlgorithmOrFamily::Family(source, family) => {
                    let (request, source, family) = (&request, &source, &family);
                    return FamilyRules {
                        request,
                        source,
                        family,
                    }
                    .run(task);
                }
            };
        // A root in the ratio must not take the name of another in the algorithm.
        let roots = Num::roots(algorithm.content.constants());
        let given = request
            .ratio
            .as_ref()
            .map(|ratio| ratio.named_beside(&roots, &[]));
        let mut claimed = given.or(algorithm.content.claimed().cloned());
        let finding = match &algorithm.content {
            StoredAlgorithm::Strategy(strategy) => {
                refuse_files_of_rules(&request)?;
                check_strategy(
                    strategy,
                    claimed.as_ref().unwrap_or(&strategy.frame.ratio),
                    task,
                )?
            }
            StoredAlgorithm::Rules(rules) => {
                check_writable(request.out.iter().chain(&request.smt))?;
                let (finding, certificate) = match &request.certificate {
                    Some(file) => task.check(|_| {
                        check_certificate(rules, file, member.as_ref(), &mut claimed, context)
                    })?,
                    None => search(rules, &algorithm.file, claimed.as_ref(), task)?,
                };
                if let (Some(path), Some(certificate)) = (&request.out, &certificate) {
                    write_file(path, &proof_files::certificate_text(rules, certificate)?)?;
                }
                if let Some(path) = &request.smt {
                    write_obligations(rules, claimed.as_ref(), certificate.as_ref(), path, task)?;
                }
                finding
            }
        };
        Ok(Outcome {
            algorithm,
            given_as: request.algorithm.name(),
            claimed,
            finding,
            family: None,
        })
    })
}

fn refuse_files_of_rules(request: &Request) -> Result<(), Error> {
    let given = [
        ("--out", request.out.is_some()),
        ("--certificate", request.certificate.is_some()),
        ("--smt", request.smt.is_some()),
    ];
    match given.iter().find(|(_, is_given)| *is_given) {
        Some((flag, _)) => Err(Error::mistake(
            flag,
            "this is only for rules: a strategy is its own certificate",
        )),
        None => Ok(()),
    }
}

/// Below the strategy's own ratio, the same table is tried at the one that is claimed.
fn check_strategy(strategy: &Arc<Strategy>, claimed: &Num, task: &Task) -> Result<Finding, Error> {
    let made_for = &strategy.frame.ratio;
    let refusal = |reason: String| {
        if claimed < made_for {
            Finding::MadeForMore {
                made_for: made_for.clone(),
                reason,
            }
        } else {
            Finding::BadStrategy(reason)
        }
    };
    let game = task.prepare(|_| Ok(playable(&strategy.frame.game)?))?;
    if *claimed < Num::ONE {
        return Ok(refusal("a strategy shows no ratio below 1".to_string()));
    }
    let tried = if claimed < made_for {
        Arc::new(design::tightened(strategy, claimed))
    } else {
        strategy.clone()
    };
    Ok(
        match task.search(|monitor| design::check(tried, &game, monitor)) {
            Ok(Ok(upper)) => Finding::Kept(upper),
            Ok(Err(reason)) => refusal(reason.to_string()),
            Err(limit) => Finding::Unchecked(limit),
        },
    )
}

/// Also gives the certificate, if it was made for these rules. With no ratio claimed, its own is.
fn check_certificate(
    rules: &Arc<Algorithm>,
    file: &File,
    member: Option<&Member>,
    claimed: &mut Option<Num>,
    context: &Context,
) -> Result<(Finding, Option<Certificate>), Error> {
    let source = file.open(context)?.for_member(member);
    let certificate = read_certificate(&source)?;
    let ratio = claimed.get_or_insert(certificate.ratio.clone());
    let finding = match proof_files::accepted(rules, &rules.game, ratio, certificate.clone())? {
        Ok(upper) => Finding::Decided(rules.clone(), Decision::Proved(Box::new(upper))),
        Err(reason) => Finding::BadCertificate {
            file: source.name,
            reason,
        },
    };
    let is_for_these_rules = rules.difference(&certificate.algorithm).is_none();
    Ok((finding, is_for_these_rules.then_some(certificate)))
}

fn search(
    rules: &Arc<Algorithm>,
    file: &str,
    claimed: Option<&Num>,
    task: &Task,
) -> Result<(Finding, Option<Certificate>), Error> {
    let finding = task.search_for_at_most(DEFAULT_TIME, |monitor| {
        warn_of_loose_hints(rules, file, monitor, task.context);
        match claimed {
            Some(ratio) => prove(rules, ratio, monitor)
                .map(|decision| Finding::Decided(rules.clone(), decision)),
            None => bracket(rules, monitor)
                .map(|found| Finding::Bracketed(rules.clone(), Box::new(found))),
        }
    })?;
    let certificate = finding.proof().map(|upper| Certificate::clone(upper));
    Ok((finding, certificate))
}

fn warn_of_loose_hints(rules: &Algorithm, file: &str, monitor: &Monitor, context: &Context) {
    for (line, lapse) in loose_hints(rules, monitor) {
        let why = match lapse {
            Lapse::AtStart => "it may fail before the first job".to_string(),
            Lapse::Rule(rule) => format!("the rule on line {rule} may break it"),
        };
        context.tell(Warning::LooseInvariant {
            file: file.to_string(),
            line,
            why,
        });
    }
}

/// For the certificate's invariant, or without one for the rules' `invariant` lines.
fn write_obligations(
    rules: &Algorithm,
    claimed: Option<&Num>,
    certificate: Option<&Certificate>,
    path: &Path,
    task: &Task,
) -> Result<(), Error> {
    let Some(ratio) = claimed.or(certificate.map(|certificate| &certificate.ratio)) else {
        return Err(Error::mistake(
            "--smt",
            "no ratio was claimed or proved: give one with --ratio",
        ));
    };
    let hints: Vec<Formula> = rules
        .hints
        .iter()
        .map(|hint| hint.condition.clone())
        .collect();
    let (sight, invariant) = match certificate {
        Some(certificate) => (certificate.sight, &certificate.invariant),
        None => (sight_of_hints(rules), &hints),
    };
    let text = task.in_overtime(|_| {
        let refused = |reason| Error::mistake("--smt", reason);
        let system = System::new(rules, sight).map_err(refused)?;
        Ok(smtlib(
            &system.obligations(invariant, ratio).map_err(refused)?,
            &system.state.names,
        ))
    })?;
    write_file(path, &text)
}
