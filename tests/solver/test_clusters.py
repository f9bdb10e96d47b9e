import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from porperm.solver import clusters


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), max_size=14))
def test_clusters_are_scipys_components(bonds):
    pairs = np.array(bonds, int).reshape(-1, 2)
    graph = coo_array((np.ones(len(pairs)), pairs.T), shape=(12, 12))
    ours, theirs = clusters(pairs, 12), connected_components(graph, directed=False)[1]
    assert np.array_equal(ours[:, None] == ours, theirs[:, None] == theirs)
