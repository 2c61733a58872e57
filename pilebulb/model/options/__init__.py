"""`[methods]`: coefficients that a case may set in place of a method's own."""

from pilebulb.model.options.belled import BelledOptions
from pilebulb.model.options.cap_effect import CapEffectOptions
from pilebulb.model.options.capacity import CapacityOptions
from pilebulb.model.options.elastic import ElasticOptions
from pilebulb.model.options.friction import FrictionOptions
from pilebulb.model.options.m_method import MMethodOptions
from pilebulb.model.options.nonlinear import NonlinearOptions
from pilebulb.model.options.pier import PierOptions
from pilebulb.model.options.pile_checks import PileCheckOptions
from pilebulb.model.options.raft import RaftOptions
from pilebulb.model.options.shaft import ShaftOptions
from pilebulb.model.options.summation import (
    BoussinesqOptions,
    EquivalentPierOptions,
    EquivalentRaftOptions,
    GeddesOptions,
    MindlinOptions,
)
from pilebulb.model.section import Section


class Methods(Section):
    """`[methods]`: one table for each family of methods."""

    # Defaults need no checking, which would build a validator for each.
    belled: BelledOptions = BelledOptions.model_construct()
    friction: FrictionOptions = FrictionOptions.model_construct()
    mindlin_summation: MindlinOptions = MindlinOptions.model_construct()
    geddes_summation: GeddesOptions = GeddesOptions.model_construct()
    equivalent_pier: EquivalentPierOptions = EquivalentPierOptions.model_construct()
    equivalent_raft: EquivalentRaftOptions = EquivalentRaftOptions.model_construct()
    boussinesq_summation: BoussinesqOptions = BoussinesqOptions.model_construct()
    cap_effect: CapEffectOptions = CapEffectOptions.model_construct()
    capacity: CapacityOptions = CapacityOptions.model_construct()
    pier: PierOptions = PierOptions.model_construct()
    pile_checks: PileCheckOptions = PileCheckOptions.model_construct()
    raft: RaftOptions = RaftOptions.model_construct()
    shaft: ShaftOptions = ShaftOptions.model_construct()
    elastic: ElasticOptions = ElasticOptions.model_construct()
    nonlinear: NonlinearOptions = NonlinearOptions.model_construct()
    m_method: MMethodOptions = MMethodOptions.model_construct()
