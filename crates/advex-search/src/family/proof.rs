//! The certificates of one family of rules, each with the values for which the checker accepts it.

use advex_check::Upper;
use advex_check::family::Part;
use advex_check::upper::System;
use advex_exact::{Interval, Num, Substitution};
use advex_files::{Source, read_certificate, read_rules, write_family_certificate};
use advex_game::{Algorithm, Certificate, Error, Family, Member};

use super::reach::accepted_around;
use crate::linear::Effort;
use crate::monitor::Monitor;
use crate::playable::playable;
use crate::prove::certify::certified;

pub struct FamilyProof {
    rules: Source,
    family: Family,
    /// A ratio in place of the one that the rules claim.
    ratio: Option<Num>,
    pieces: Vec<CertifiedPiece>,
}

struct CertifiedPiece {
    certificate: Certificate,
    /// Rising, and never empty.
    parts: Vec<Part<Upper>>,
}

impl CertifiedPiece {
    fn reach(&self) -> Vec<Interval> {
        Interval::union(self.parts.iter().map(Part::interval))
    }
}

impl FamilyProof {
    pub(crate) fn new(rules: Source, family: &Family, ratio: Option<&Num>) -> FamilyProof {
        FamilyProof {
            rules,
            family: family.clone(),
            ratio: ratio.cloned(),
            pieces: Vec::new(),
        }
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part<Upper>> {
        self.pieces.iter().flat_map(|piece| &piece.parts)
    }

    /// The values for which the ratio is proved.
    pub fn reach(&self) -> Vec<Interval> {
        Interval::union(self.parts().map(Part::interval))
    }

    /// The number of certificates.
    pub fn size(&self) -> usize {
        self.pieces.len()
    }

    /// The file of the certificates for these values.
    pub fn certificate_text(&self, within: &Interval) -> String {
        let mut pieces = Vec::new();
        for piece in &self.pieces {
            let reach = piece.reach();
            let inside = reach
                .iter()
                .filter_map(|interval| interval.intersection(within));
            pieces.extend(inside.map(|interval| (self.family.on(&interval), &piece.certificate)));
        }
        pieces.sort_by(|(one, _), (other, _)| one.interval.cmp(&other.interval));
        write_family_certificate(pieces)
    }

    /// The rules of one member, with the ratio to prove.
    pub(crate) fn rules_of(&self, member: &Member) -> Option<(Algorithm, Num)> {
        let rules = read_rules(&self.rules.for_member(Some(member))).ok()?;
        let ratio = self.ratio.clone().or(rules.ratio.clone())?;
        Some((rules, ratio))
    }

    /// A proof for this member by the invariant of the latest certificate.
    pub(crate) fn by_known_invariant(
        &self,
        member: &Member,
        effort: &mut Effort,
    ) -> Result<Option<Certificate>, Error> {
        let Some((latest, (rules, ratio))) = self.pieces.last().zip(self.rules_of(member)) else {
            return Ok(None);
        };
        let Certificate {
            sight, invariant, ..
        } = &latest.certificate;
        let mut substitution = Substitution::new(&member.value);
        let invariant = invariant
            .iter()
            .map(|condition| substitution.formula(condition));
        let Some(invariant) = invariant.collect() else {
            return Ok(None);
        };
        let Ok(system) = System::new(&rules, *sight) else {
            return Ok(None);
        };
        let upper = certified(&system, &playable(&rules.game)?, &ratio, invariant, effort)?;
        Ok(upper.map(|upper| Certificate::clone(&upper)))
    }

    /// Has the checker judge the files for one member, as `verify` will.
    fn accepted(&self, certificate: &Source, member: &Member) -> Option<Upper> {
        let (rules, ratio) = self.rules_of(member)?;
        let certificate = read_certificate(&certificate.for_member(Some(member))).ok()?;
        let upper = Upper::of(&rules, certificate, &playable(&rules.game).ok()?);
        upper.ok()?.ok().filter(|upper| upper.ratio == ratio)
    }

    /// Takes a certificate that was found at this value, for as much of the interval as has no proof
    /// yet. Says whether the checker accepts it there.
    pub(crate) fn add(
        &mut self,
        certificate: Certificate,
        value: &Num,
        within: &Interval,
        monitor: &Monitor,
    ) -> bool {
        let unproved = within.without_all(&self.reach());
        let Some(gap) = unproved.iter().find(|gap| gap.contains(value)) else {
            return false;
        };
        let text = write_family_certificate([(self.family.clone(), &certificate)]);
        let file = Source::new("the certificate", &text);
        let judge = |member: &Member| self.accepted(&file, member);
        let parts = accepted_around(&self.family.on(gap), value, judge, monitor);
        let is_accepted = !parts.is_empty();
        if is_accepted {
            self.pieces.push(CertifiedPiece { certificate, parts });
        }
        is_accepted
    }
}
