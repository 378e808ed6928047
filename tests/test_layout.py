import graphlib

import grimp


def test_no_files_import_each_other_in_a_circle():
    graph = grimp.build_graph("trackproof", "test_plans", "instruments", cache_dir=None)
    imports = {name: graph.find_modules_directly_imported_by(name) for name in graph.modules}
    # The package offers the public names only to type checkers, and holds the version.
    imports["trackproof"] = set()
    assert len(list(graphlib.TopologicalSorter(imports).static_order())) > 300
