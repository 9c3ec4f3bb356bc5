//! A grid game's value by plain minimax over the jobs themselves, judged by the game's own definitions.

use std::collections::HashMap;

use advex_exact::Num;
use advex_game::{Game, Job, Known, Objective, Promise, best_schedule};

/// `None` if no sequence keeps the promises.
pub fn value(game: &Game, steps: i64) -> Option<Num> {
    let (machines, early_work) = (game.machines.len() as i64, game.objective != Objective::Makespan);
    let mut choices = vec![game.known.clone()];
    for &promise in &game.open {
        let sizes = |least: i64, most: i64| (least..=most).map(|units| Num::fraction(units, steps)).collect();
        let values: Vec<Num> = match promise {
            Promise::LargestLevel => game.levels().into_iter().map(Num::int).collect(),
            Promise::Optimum if early_work => sizes(0, machines * steps),
            Promise::Optimum | Promise::Largest => sizes(1, steps),
            _ => sizes(0, (machines + i64::from(early_work)) * steps),
        };
        let extend = |known: &Known| {
            values
                .iter()
                .map(|value| known.clone().into_iter().chain([(promise, value.clone())]).collect())
                .collect::<Vec<Known>>()
        };
        choices = choices.iter().flat_map(extend).collect();
    }
    let within_cap = |known: &Known| {
        let parts: Num = known
            .iter()
            .filter(|(promise, _)| matches!(promise, Promise::LevelTotal(_)))
            .map(|(_, value)| value)
            .sum();
        parts <= Num::int(machines + i64::from(early_work))
    };
    let mut optima = HashMap::new();
    let play = |known: Known| {
        let game = &game.with_known(known);
        let mut search = Minimax { game, steps, optima: &mut optima, values: HashMap::new() };
        search.best(&[], &vec![0; machines as usize])
    };
    choices.into_iter().filter(within_cap).filter_map(play).max()
}

/// A size in steps, and a level.
type Item = (i64, i64);

struct Minimax<'a> {
    game: &'a Game,
    steps: i64,
    optima: &'a mut HashMap<Vec<Item>, Num>,
    values: HashMap<(Vec<Item>, Vec<i64>), Option<Num>>,
}

impl Minimax<'_> {
    /// The items are in falling order.
    fn best(&mut self, items: &[Item], loads: &[i64]) -> Option<Num> {
        if let Some(value) = self.values.get(&(items.to_vec(), loads.to_vec())) {
            return value.clone();
        }
        let (game, steps) = (self.game, self.steps);
        let size = |units: i64| Num::fraction(units, steps);
        let jobs: Vec<Job> = items.iter().map(|&(units, level)| Job { size: size(units), level }).collect();
        let optimum = || best_schedule(game, &game.empty_loads(), &jobs).unwrap().value;
        let opt = self.optima.entry(items.to_vec()).or_insert_with(optimum).clone();
        let is_passed =
            |(promise, value): (&Promise, &Num)| promise.is_size() && promise.value_for(&jobs, &opt) > *value;
        if game.known.iter().any(is_passed) || (game.objective == Objective::Makespan && opt > Num::ONE) {
            return None;
        }
        let alg = game.objective.value(&loads.iter().map(|&load| size(load)).collect::<Vec<Num>>());
        let mut best = game.broken_promise(&jobs, &opt).is_none().then(|| game.ratio(&alg, &opt));
        // Early work has no cap on the total. This one leaves room to fill every machine twice.
        let room = (2 * loads.len() as i64).max(loads.len() as i64 + 2) * steps
            - items.iter().map(|item| item.0).sum::<i64>();
        let largest =
            items.last().filter(|_| game.promises(Promise::Decreasing)).map_or(steps, |item| item.0);
        for item in (1..=largest.min(room))
            .flat_map(|units| game.levels().into_iter().map(move |level| (units, level)))
        {
            let mut items = [items, &[item]].concat();
            items.sort_by(|a, b| b.cmp(a));
            let reply =
                |machine: usize| {
                    let mut loads = loads.to_vec();
                    loads[machine] = (loads[machine] + item.0)
                        .min(if game.objective == Objective::Makespan { i64::MAX } else { steps });
                    self.best(&items, &loads)
                };
            best = best.max(game.takers(item.1).map(reply).min().flatten());
        }
        self.values.insert((items.to_vec(), loads.to_vec()), best.clone());
        best
    }
}
