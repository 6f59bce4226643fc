"""The stage of a joint run that anneals, and then rebooks the best flights exactly."""

import math
import time

from flightrec.solver.joint.annealing.annealer import Annealer
from flightrec.solver.joint.incumbent import JointIncumbent
from flightrec.solver.runs.limits import Limits


def anneal(incumbent: JointIncumbent, limits: Limits, *, is_watched: bool, most_epochs: int) -> int:
    """Until the clock or the epochs run out. Gives their number. Where it `is_watched`, it offers plans on the way.

    Under a limit on iterations the temperature goes by epochs alone, and the lanes do not depend on the threads.
    """
    clock = incumbent.workers.clock
    tuning = incumbent.parameters.annealing
    is_repeatable = limits.iterations < math.inf
    flights = incumbent.instance.legs.flights
    epochs = min(limits.iterations, max(tuning.fewest_epochs, tuning.epochs_a_flight * flights), most_epochs)
    if not flights or not incumbent.instance.day.aircraft or (incumbent.best and not epochs):
        return 0
    annealer = None
    with clock.until_stopped():
        with clock.timing("prepare"):
            annealer = Annealer(
                incumbent, tuning.repeatable_lanes if is_repeatable else incumbent.workers.threads, limits.seed
            )
        is_contested = incumbent.instance.day.settings.passengers.bump
        began = time.perf_counter()
        seconds = clock.remaining() * (1 - tuning.rebooking_share[is_contested])
        affordable = math.inf if is_repeatable else max(0, seconds) * tuning.work_a_second / annealer.work_an_epoch
        temperature = annealer.first_temperature(min(epochs, affordable))

        def progress() -> float:
            by_time = (time.perf_counter() - began) / seconds if seconds > 0 else 1
            by_epochs = annealer.epochs / epochs if epochs else 1
            return by_epochs if is_repeatable and by_time < 1 else max(by_epochs, by_time)

        for until in tuning.checkpoints:
            with clock.timing("annealing"):
                annealer.cool(progress, temperature, until=until)
            if not incumbent.best and annealer.best_cost == math.inf and until >= tuning.patience:
                break  # the locks and side constraints may have no plan, which only branch and price can tell
            if is_watched and until < 1:
                with clock.for_share(0):
                    annealer.offer_best()
    if annealer and not incumbent.is_proven:
        annealer.offer_best(again=True)
    return annealer.epochs if annealer else 0
