//! Gaining, moving and losing the lock: the rare steps that count the past again.

use super::{
    Checker, Phase,
    crossing::{Crossing, cross},
    detector::{Sighting, is_better},
    doubt::Doubt,
    lead_in::{find_earlier, go_to_start},
    reach::{Reach, reach},
    report::Tally,
    scene::Scene,
    track::Track,
    witness::{Cause, Witness},
};

impl Checker {
    /// If the detector has found the pattern, locks onto it and counts the bits before it.
    pub(super) fn realign(&mut self, old: &mut Track, new: &mut Track, witness: &mut dyn Witness) {
        let (end, was_locked) = (self.seen, self.is_locked());
        let scene =
            &mut Scene::new(&self.reference, &self.history, witness, self.settled.index..end);
        let Some(sighting) = self.detector.sighting(scene, new, self.inverted) else { return };
        self.reference_track(old);
        new.trust(scene, end - scene.order(), sighting.inverted);
        new.enter_memory(scene);
        if was_locked && scene.params().rule.resembles_noise() {
            new.go_to(scene, end);
            if !is_better(scene, new, old) {
                return;
            }
        }

        let tally = &mut self.tally;
        let mut certain = sighting.start;
        let crossing = if was_locked || self.breaks.lock_losses > 0 {
            let is_in_reach = self.settled.index >= scene.known.start;
            if was_locked || is_in_reach {
                *tally = self.settled;
            }
            // A loss gives way to whatever the crossing shows.
            scene.witness.take_back(tally.index);
            self.breaks.lock_losses -= u64::from(!was_locked);
            certain = certain.max(tally.index);
            old.go_to(scene, tally.index);
            new.go_to(scene, certain);
            Some(cross(scene, old, new, is_in_reach, self.was_stuck && !was_locked))
        } else {
            new.go_to(scene, certain);
            let crossing = look_back(scene, tally, old, new, self.detector.glimpse, certain);
            self.lead_in = if crossing.is_some() { tally.index } else { new.index };
            crossing
        };

        if let Some(Crossing { gap, slip }) = crossing {
            count(scene, tally, old, gap.start, true);
            match slip {
                Some(slip) => {
                    self.breaks.add_slip(slip.size);
                    self.last_slip = slip;
                }
                None => self.breaks.lock_losses += 1,
            }
            scene.witness.stop(gap.start, if slip.is_some() { Cause::Slip } else { Cause::Loss });
            new.go_to(scene, gap.end);
        }
        tally.index = new.index;
        scene.witness.start(new.place(scene));
        count(scene, tally, new, certain.max(new.index), true);
        tally.add_right(end - tally.index);
        new.go_to(scene, end);
        scene.witness.lock(new.place(scene));

        let place = new.place(scene);
        (self.inverted, self.offset, self.doubt) = (place.inverted, place.offset, Doubt::NONE);
        self.reference.set_window(place.window, None);
        self.fall_into_step();
    }

    /// Ends the lock where the pattern was last seen. The reference stays there.
    pub(super) fn lose_lock(&mut self, track: &mut Track, witness: &mut dyn Witness) {
        self.reference_track(track);
        let (start, end) = (self.settled.index, self.seen);
        let scene = &mut Scene::new(&self.reference, &self.history, witness, start..end);
        self.tally = self.settled;
        scene.witness.take_back(start);
        track.go_to(scene, start);
        if start >= scene.known.start {
            let Reach { length, errors, .. } = reach(scene, track, end, false);
            // Many more errors than the line had before are the start of whatever ended the lock.
            let spacing = self.tally.bits_checked / (self.tally.bit_errors + 1);
            let is_like_before = errors <= 2 * length / spacing.max(1);
            count(
                scene,
                &mut self.tally,
                track,
                start + if is_like_before { length } else { 0 },
                false,
            );
        }
        scene.witness.stop(track.index, Cause::Loss);
        let place = track.place(scene);
        self.reference.set_window(place.window, None);
        (self.phase, self.offset) = (Phase::Hunting, place.offset);
        self.breaks.lock_losses += 1;
    }

    fn reference_track(&self, track: &mut Track) {
        let order = self.reference.params.order;
        self.reference.window(track.restart(order, self.tally.index, self.inverted));
        track.offset = self.offset;
    }
}

/// Finds the start of the first stretch of the pattern. That is `new`'s, which is then left there,
/// or else `old`'s, and then the crossing between them is returned.
fn look_back(
    scene: &mut Scene,
    tally: &mut Tally,
    old: &mut Track,
    new: &mut Track,
    glimpse: Option<Sighting>,
    certain: u64,
) -> Option<Crossing> {
    let island = go_to_start(scene, new);
    if !find_earlier(scene, old, new, glimpse, island) {
        return None;
    }
    let anchor = old.index;
    go_to_start(scene, old);
    tally.index = old.index;
    scene.witness.start(old.place(scene));
    old.go_to(scene, anchor);
    new.go_to(scene, certain);
    Some(cross(scene, old, new, true, false))
}

/// Checks the bits from the tally's index up to `end` against the track.
fn count(scene: &mut Scene, tally: &mut Tally, track: &mut Track, end: u64, is_final: bool) {
    track.go_to(scene, tally.index);
    while tally.index < end {
        let count = (end - tally.index).min(64);
        let wrong = track.compare(scene, false, count);
        tally.add(wrong, count as usize, |index| scene.witness.error(index));
        if is_final {
            scene.witness.settle(tally.index);
        }
    }
}
