import numpy as np
import pytest
from scipy import linalg, stats

from core.stats.groups import joint_test
from core.stats.support import Support

VALUES = np.array([[1.0, 4.0], [2.5, 3.0], [0.5, 6.0]])
VARIANCES = np.array([[0.3, 0.5], [0.1, 0.9], [0.6, 0.2]])


def test_several_quantities_take_the_degrees_of_freedom_of_zhangs_matrix_formula():
    # d = q(q + 1) / Σ (tr(Ω)² + tr(Ω²)) / df, where Ω is a group's share of the covariance.
    supports = [Support(4, 1.25), Support(9, 1.1), Support(6, 1.0)]
    contrasts = np.kron([[-1, 1, 0], [-1, 0, 1]], np.eye(2))
    parts = [
        own @ np.diag(variances * support.shortfall) @ own.T
        for own, variances, support in zip(np.hsplit(contrasts, 3), VARIANCES, supports, strict=True)
    ]
    shares = [linalg.solve(sum(parts), part) for part in parts]
    freedom = 20 / sum(
        (np.trace(share) ** 2 + np.trace(share @ share)) / support.freedom
        for share, support in zip(shares, supports, strict=True)
    )
    gaps = contrasts @ VALUES.ravel()
    wanted = stats.f.sf(gaps @ linalg.solve(sum(parts), gaps) * (freedom - 3) / freedom / 4, 4, freedom - 3)
    test = joint_test(VALUES, np.diag(VARIANCES.ravel()), supports)
    assert (test.df, test.p) == pytest.approx((4, wanted))


def test_a_group_is_left_out_only_of_the_quantity_that_it_lacks():
    values = VALUES.copy()
    values[0, 1] = np.nan
    assert joint_test(values, np.diag(VARIANCES.ravel()), [Support()] * 3).df == 3
    assert joint_test(VALUES, np.diag(VARIANCES.ravel()), [Support(records=24), Support(), Support()]).df == 2
