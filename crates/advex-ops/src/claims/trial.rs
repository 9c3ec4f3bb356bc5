//! Has the checker judge a claim's two proofs, and holds the bounds to what else the claim says.

use advex_check::{Lower, Proved, misfit};
use advex_exact::Num;
use advex_files::{Claim, InputError, Source, read_certificate};
use advex_game::{Algorithm, Member, Online, Tree};
use advex_search::{Monitor, design, playable};

use super::judgement::{Judgement, Problem};
use crate::inputs::{CLAIM_FILE, ClaimFolder, Loaded, StoredAlgorithm, load_algorithm, load_tree};
use crate::proof_files::accepted;
use crate::{BadInput, Context, Error, Side, Warning, wording};

/// A claim about one game, which may be a member of a family.
#[derive(Clone, Copy)]
pub(super) struct Setup<'a> {
    pub claim: &'a Claim,
    pub member: Option<&'a Member>,
    /// Whether the user is told of what may not be meant.
    pub warns: bool,
    pub folder: &'a ClaimFolder,
    pub monitor: &'a Monitor,
    pub context: &'a Context,
}

pub(super) struct Trial<'a> {
    setup: Setup<'a>,
    judgement: &'a mut Judgement,
}

impl Setup<'_> {
    fn read(&self, name: &str) -> Result<Source, InputError> {
        let source = self.folder.read(name, self.context)?;
        Ok(match self.member {
            Some(_) => source.for_member(self.member),
            None => source,
        })
    }

    fn warn(&self, warning: Warning) {
        if self.warns {
            self.context.tell(warning);
        }
    }
}

impl Trial<'_> {
    pub fn run(setup: Setup, judgement: &mut Judgement) -> Result<(), Error> {
        Trial { setup, judgement }.both_sides()
    }

    fn both_sides(&mut self) -> Result<(), Error> {
        // Both files are read first, so that bad input in either comes before any long check.
        let read = |name: &String| self.setup.read(name);
        let tree = self
            .setup
            .claim
            .files
            .tree
            .as_ref()
            .map(|name| load_tree(&read(name)?, &[]))
            .transpose()?;
        let algorithm = self
            .setup
            .claim
            .files
            .algorithm
            .as_ref()
            .map(|name| load_algorithm(&read(name)?))
            .transpose()?;
        if let Some(tree) = tree {
            self.lower_side(tree)?;
        }
        if let Some(algorithm) = algorithm {
            self.upper_side(algorithm)?;
        }
        if let Some(reason) =
            wrong_recipe(self.judgement).or_else(|| wrong_citation(self.judgement))
        {
            self.judgement
                .fail(&self.setup.folder.locate(CLAIM_FILE), reason);
        }
        Ok(())
    }

    fn lower_side(&mut self, tree: Loaded<Tree>) -> Result<(), Error> {
        let in_its_own_game = match Lower::of(tree.content.clone())? {
            Ok(lower) => lower,
            Err(failure) => {
                self.judgement
                    .fail(&tree.file, wording::failure(&tree.content, &failure));
                return Ok(());
            }
        };
        let lower = match in_its_own_game.in_game(&self.setup.claim.game)? {
            Ok(lower) => lower,
            Err(reason) => {
                self.judgement.fail(
                    &tree.file,
                    format!("the tree is no adversary of the claim's game: {reason}"),
                );
                return Ok(());
            }
        };
        if let Some(cut) = lower.cut() {
            self.setup.warn(Warning::CutShort {
                file: tree.file.clone(),
                how: cut.to_string(),
            });
        }
        if lower.ratio < in_its_own_game.ratio {
            self.setup.warn(Warning::WeakerInClaim {
                file: tree.file.clone(),
                alone: in_its_own_game.ratio.clone(),
                in_claim: lower.ratio.clone(),
            });
        }
        self.judgement.lower = Some(lower);
        self.judgement.adversaries.push(tree);
        Ok(())
    }

    fn upper_side(&mut self, algorithm: Loaded<StoredAlgorithm>) -> Result<(), Error> {
        let file = &algorithm.file;
        let Some(claimed) = algorithm.content.claimed() else {
            return Err(Error::mistake(
                file,
                "a claim's algorithm needs a `ratio` line",
            ));
        };
        if let Some(reason) = misfit(&algorithm.content, &self.setup.claim.game) {
            self.judgement.fail(file, reason);
            return Ok(());
        }
        if self.setup.claim.tight
            && let Some(lower) = self.judgement.lower_bound()
            && lower < claimed
        {
            let reason = format!(
                "the claim is not tight: the tree forces {lower}, and the algorithm claims {claimed}"
            );
            self.judgement
                .fail(&self.setup.folder.locate(CLAIM_FILE), reason);
        }
        match &algorithm.content {
            StoredAlgorithm::Rules(rules) => self.certificate(rules, claimed, file)?,
            StoredAlgorithm::Strategy(_) if self.setup.claim.files.certificate.is_some() => {
                return Err(Error::mistake(
                    file,
                    "a strategy is its own certificate, so the claim must name none",
                ));
            }
            StoredAlgorithm::Strategy(strategy) => {
                match design::check(
                    strategy.clone(),
                    &playable(&self.setup.claim.game)?,
                    self.setup.monitor,
                )? {
                    Ok(upper) => self.judgement.upper = Some(Proved::Strategy(upper)),
                    Err(reason) => self.judgement.fail(file, reason),
                }
            }
        }
        self.judgement.algorithm = Some(algorithm);
        Ok(())
    }

    fn certificate(
        &mut self,
        rules: &Algorithm,
        claimed: &Num,
        rules_file: &str,
    ) -> Result<(), Error> {
        let name = self.setup.claim.files.certificate.as_deref();
        let renewal = wording::renewal(
            rules_file,
            &self.setup.folder.locate(name.unwrap_or("certificate.json")),
        );
        let Some(name) = name else {
            if self.setup.claim.tight {
                (self.judgement.problems)
                    .push(Problem::lacking_certificate(self.setup.folder, rules_file));
            }
            return Ok(());
        };
        let certificate = match self
            .setup
            .read(name)
            .and_then(|source| read_certificate(&source))
        {
            Ok(certificate) => certificate,
            Err(cause) if cause.is_exhausted => return Err(cause.into()),
            Err(cause) => {
                return Err(BadInput::Certificate {
                    cause,
                    command: renewal,
                }
                .into());
            }
        };
        match accepted(rules, &self.setup.claim.game, claimed, certificate)? {
            Ok(upper) => self.judgement.upper = Some(Proved::Rules(Box::new(upper))),
            Err(reason) => self.judgement.fail(
                &self.setup.folder.locate(name),
                format!("{reason}\n  To renew it: {renewal}"),
            ),
        }
        Ok(())
    }
}

/// A recipe must not cross the other side's proof, nor its recipe.
fn wrong_recipe(judgement: &Judgement) -> Option<String> {
    let by_recipe = |side: Side| judgement.recipe(side).map(|recipe| &recipe.ratio);
    let pairs = [
        (by_recipe(Side::Lower), judgement.upper_bound()),
        (judgement.lower_bound(), by_recipe(Side::Upper)),
        (by_recipe(Side::Lower), by_recipe(Side::Upper)),
    ];
    pairs.into_iter().find_map(|pair| match pair {
        (Some(lower), Some(upper)) if lower > upper => Some(format!(
            "a recipe is wrong: the lower bound {lower} is above the upper bound {upper}"
        )),
        _ => None,
    })
}

fn wrong_citation(judgement: &Judgement) -> Option<String> {
    let published = judgement.published()?;
    if let Some(reason) =
        published.contradiction([judgement.lower_bound(), judgement.upper_bound()])
    {
        return Some(reason);
    }
    let (said, found) = (published.standing?, judgement.standing()?);
    (said != found).then(|| format!("its `standing` is `{said}`, but the bounds give `{found}`"))
}
