//! The table of profiles: which engines search a task, with what share of the time, and on which thread.
//!
//! A profile has two columns, and is read row by row. The scheduler deals engines to the threads in
//! turn, so **of two threads, each runs one column**. The opening is dealt first, and so shares its
//! thread with the right column. If exactly one dynamic program joins, the program runs with the
//! right column and the opening with the left. On one thread all members take turns.
//!
//! The order also gives each member its seed, and says which members are left out, from the end,
//! when memory is short. Shares are only where a run begins, since the scheduler follows progress.

use peakpack_core::presolve::View;
use peakpack_core::presolve::View::{Demand, Parallel, Rectangles, TurnedRectangles};
use peakpack_core::scheduler::Direction;
use peakpack_core::scheduler::Direction::{High, Low};
use peakpack_exact::probe::Style;
use peakpack_exact::probe::Style::{Dfs, LazyDfs, Learn, LearnCounts, Sweep};
use peakpack_heuristics::beam;
use peakpack_model::{ClusterTask, Goal, Task};

use self::Member::{
    Beam, Blocks, Climbing, Cost, Exchange, Filling, LargestItems, Overload, Relocation, Sat, Search, Sequence,
    Sweeping, TwoSides, WidestItems,
};

/// With windows or a cost, past this many items the exact engines would only take time from the local search.
const MANY: usize = 600;

/// An engine of a profile.
#[derive(Clone, Copy)]
pub(super) enum Member {
    /// A part in the sweep. A strip has two, one for each relaxation.
    Sweeping(View),
    /// A part in the sweep that climbs from the lower bound of a schedule.
    Climbing(View),
    /// One search on the whole task, at the heights that come from this direction.
    Search(Style, View, Direction),
    /// A search on the largest items alone.
    LargestItems(Style, View),
    /// A search on the widest items alone.
    WidestItems(Style, View),
    /// LP learning on the demand task that bounds parallel jobs.
    TwoSides,
    /// The incremental SAT search.
    Sat,
    /// Branch and bound for the least cost.
    Cost,
    /// Beam search, at the heights that come from this direction.
    Beam(Direction),
    /// The search for perfect packings.
    Blocks,
    /// This and the rest are local searches, each named after its file.
    Sequence(View, Direction),
    Overload(View),
    Exchange(View),
    Relocation,
    Filling,
}

impl Member {
    /// The name under which a measurement leaves it out.
    pub(super) fn name(self) -> &'static str {
        match self {
            Sweeping(_) => "sweep",
            Climbing(_) => "sweep-at-bound",
            Search(Learn, ..) => "learning",
            Search(LearnCounts, ..) => "lp-learning",
            Search(Dfs, Rectangles | TurnedRectangles, Low) => "skyline-at-bound",
            Search(..) => "branch-and-bound",
            LargestItems(Dfs, _) => "largest-branching",
            LargestItems(..) => "largest-learning",
            WidestItems(LearnCounts, _) => "widest-lp",
            WidestItems(..) => "widest-sweep",
            TwoSides => "two-sides",
            Sat => "sat",
            Cost => "cost",
            Beam(High) => "beam",
            Beam(Low) => "beam-at-bound",
            Blocks => "blocks",
            Sequence(..) => "sequence",
            Overload(_) => "overload",
            Exchange(_) => "exchange",
            Relocation => "relocation",
            Filling => "filling",
        }
    }
}

/// A member's share of its thread's time.
pub(super) type Share = u32;

/// The sorts of task that have a list of engines.
#[derive(Clone, Copy)]
pub(super) enum PortfolioProfile {
    LeastCost,
    LargeCost,
    LargeWindows,
    Windows,
    Large,
    Strip,
    Demand,
    Parallel,
}

impl PortfolioProfile {
    /// The first profile that suits `task`.
    pub(super) fn of(task: &Task) -> Self {
        let count = task.items.len();
        match task.goal {
            Goal::Cost(_) if count <= MANY => Self::LeastCost,
            Goal::Cost(_) => Self::LargeCost,
            _ if task.has_windows() && count > MANY => Self::LargeWindows,
            _ if task.has_windows() => Self::Windows,
            _ if !beam::suits(task) => Self::Large,
            Goal::Height => Self::Strip,
            Goal::Peak => Self::Demand,
            Goal::Makespan => Self::Parallel,
        }
    }

    /// The members of the profile, row by row. `own` is the view that decides the task exactly.
    #[rustfmt::skip]
    pub(super) fn members(self, own: View, suits_sweep: bool) -> Vec<(Share, Member)> {
        // Branch and bound stands in where the items are too many for the sweep, or the sides too long.
        let proofs = |[one, other]: [View; 2], direction| match suits_sweep {
            true if one != other => vec![
                (15, Sweeping(one)),                             (15, Sweeping(other)),
                (15, Sweeping(other)),                           (15, Sweeping(one)),
            ],
            // On a strip, two more sweeps would take too much from the proofs and from the beam.
            true => vec![
                (30, Sweeping(one)),                             (40, Sweeping(other)),
                (5, Climbing(one)),                              (10, Climbing(other)),
            ],
            false => vec![
                (4, Search(Dfs, one, High)),                     (2, Search(Dfs, other, direction)),
                (1, LargestItems(Dfs, one)),                     (2, LargestItems(Dfs, other)),
                // These find the perfect packings that the reductions plant among long sides.
                (1, Search(Dfs, TurnedRectangles, Low)),         (1, Search(Dfs, Rectangles, Low)),
            ],
        };
        // Some of the items often settle a small task, so their search must not fall behind the sweep.
        let beside_sweep = |share: Share| if suits_sweep { share } else { 1 };
        match self {
            //  One thread of two.                               The other.
            Self::LeastCost => vec![
                (1, Cost),                                       (1, Relocation),
            ],
            Self::LargeCost => vec![
                (1, Relocation),                                 (1, Relocation),
            ],
            Self::LargeWindows => vec![
                (1, Relocation),                                 (1, Overload(own)),
                (1, Relocation),                                 (1, Relocation),
            ],
            Self::Windows => vec![
                (80, Search(Learn, own, High)),                  (8, Overload(own)),
                (1, Search(Dfs, own, High)),                     (8, Search(Learn, own, Low)),
                (4, Relocation),                                 (8, Search(LearnCounts, own, Low)),
            ],
            Self::Large => vec![
                (4, Filling),                                    (2, Filling),
                (1, Sequence(own, High)),                        (2, Sequence(TurnedRectangles, High)),
            ],
            Self::Strip => [vec![
                (4, Beam(High)),                                 (4, Beam(High)),
                (1, Filling),                                    (1, Beam(Low)),
                (2, Search(Learn, own, High)),                   (1, LargestItems(Learn, Demand)),
                (1, WidestItems(Sweep, Parallel)),               (3, Search(LearnCounts, Demand, Low)),
            ], proofs([Demand, Parallel], High), vec![
                (2, Blocks),
            ]].concat(),
            Self::Demand => [vec![
                (8, Beam(High)),                                 (8, Beam(High)),
                (3, Overload(own)),                              (1, Beam(Low)),
                (beside_sweep(22), LargestItems(Learn, own)),    (beside_sweep(4), WidestItems(LearnCounts, own)),
                (1, Filling),                                    (2, Exchange(own)),
                (1, Blocks),                                     (4, Search(LearnCounts, own, Low)),
            ], proofs([own; 2], Low)].concat(),
            Self::Parallel => [vec![
                (8, Beam(High)),                                 (8, Beam(High)),
                (1, Overload(own)),                              (1, Beam(Low)),
                (1, Blocks),                                     (beside_sweep(6), WidestItems(Sweep, own)),
            ], proofs([own; 2], Low), vec![
                (1, Filling),                                    (4, TwoSides),
            ]].concat(),
        }
    }
}

/// The members for clusters, or for a cap on the jobs. `sweeps` has the views in which a sweep suits.
#[rustfmt::skip]
pub(super) fn on_clusters(task: &ClusterTask, suits_beam: bool, sweeps: &[View]) -> Vec<(Share, Member)> {
    let own = View::of(task.goal());
    if !suits_beam {
        return vec![(1, Sequence(own, High)); 2];
    }
    let rows = [
        [(4, Beam(High)),                                (4, Beam(High))],
        [(1, Search(Learn, own, High)),                  (1, Beam(Low))],
        [(1, Search(Dfs, own, High)),                    (1, Search(LazyDfs, own, Low))],
    ];
    let share = 24 / sweeps.len().max(1) as Share;
    // On one cluster, branch and bound only stands in for the sweep.
    let count = if task.usable_clusters() == 1 && !sweeps.is_empty() { rows.len() - 1 } else { rows.len() };
    rows.into_iter().take(count).chain(sweeps.iter().map(|&view| [(share, Sweeping(view)); 2])).flatten().collect()
}
