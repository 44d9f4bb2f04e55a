"""What every fitting method offers."""

from abc import ABC, abstractmethod

from nengo_gaze.fitting.checks.assessment import Estimate, Outcome, assess
from nengo_gaze.fitting.study import Group, Study


class Method(ABC):
    """A way from trials to parameters. Its calls are made in the order in which they stand here.

    It travels to a cluster's workers with each group, so it keeps no `Study`.
    """

    name: str
    """As `nengo_gaze.fit` takes it."""

    description: str
    """Completes "Fitted by ..."."""

    @staticmethod
    def obstacle(study: Study) -> str | None:
        """Why the method cannot fit this study, if it cannot."""
        return None

    @abstractmethod
    def groups(self, study: Study) -> dict[str, Group]:
        """What is to be fitted. It refuses options that the method cannot honour."""

    def shared(self, study: Study) -> Group | None:
        """All trials together, if each group's fit depends on them."""
        return None

    def prepare(self, study: Study, groups: dict[str, Group]) -> dict[str, Group]:
        """Do the work that the groups share, and give them back ready for `fit`."""
        return groups

    @abstractmethod
    def estimate(self, group: Group) -> Estimate:
        """One group's parameters, with their intervals."""

    def fit(self, group: Group) -> Outcome:
        """The estimate, with how well it does."""
        return assess(group, self.estimate(group))
