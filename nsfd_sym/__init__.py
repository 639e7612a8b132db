"""Exact nested difference matrices, nested orthogonal arrays and nested space-filling designs.

After P. Z. G. Qian, M. Ai and C. F. J. Wu (2009), Construction of nested space-filling designs,
Annals of Statistics 37(6A), 3616-3643.

The names in ``__all__`` are the public interface. Each loads its module on first use.
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING

__version__ = "0.1.0"

_HOMES = {
    "_errors": (
        "CheckError InputError LimitError NsfdError PreconditionError ReducibleModulusError UndecidedError"
    ),
    "algebra._groups": "AbelianGroup",
    "algebra._projections": (
        "Projection additive_projection modulus_projection product_projection residue_projection truncation"
    ),
    "algebra._rings": "GaloisField QuotientRing RingElement",
    "algebra._subspaces": "Coset Subspace low_degree_subspace",
    "arrays._bounds": "column_bound",
    "arrays._checks": "Check Failure LayerCheck check",
    "arrays._diagnosis": "Repair Strength one_cell_repairs strength",
    "arrays._nested": "Layer NestedArray difference_matrix orthogonal_array",
    "catalog._entries": "CatalogEntry catalog_entries",
    "catalog._matrices": "best_ndm",
    "catalog._orthogonal": "best_noa",
    "constructions._factorials": "full_factorial nested_factorial zero_sum",
    "constructions._families": "family_ndm with_calibration_columns",
    "constructions._kronecker": "kronecker_sum nest_both_factors",
    "constructions._mixed": "mixed_difference_blocks wang_mixed wang_wu",
    "constructions._order_twelve": "dulmage_johnson_mendelsohn_matrix seberry_matrix",
    "constructions._pencils": "bordered_ndm",
    "constructions._products": "direct_product",
    "constructions._rao_hamming": "nested_rao_hamming rao_hamming",
    "constructions._tables": "collapse multiplication_table normal_form",
    "designs._budget": "nested_design",
    "designs._design": "Design",
    "designs._factor_table": "FactorFile read_factors",
    "designs._factors": "Factor",
    "designs._from_array": "design_from_array relabel",
    "designs._nearby": "NearbySizes nearby_sizes",
    "designs._report": "DesignReport LayerReport",
    "io._json": "array_from_dict array_to_dict",
    "io._read": "ArrayFile read_array read_arrays",
    "io._verify": "ArrayVerdict Verification verify",
    "io._write": "format_array write_array",
    "paper._audit": "Erratum PaperAudit PaperDifference PaperItem audit_paper errata paper_item",
    "paper._model": "PaperClaim PaperTable",
    "search._drawing": "draw_constraint_graph",
    "search._problem": "RowProblem",
    "search._result": "SearchResult",
    "search._rows": "count_rows enumerate_rows find_rows",
    "search._sweeps": "SweepCase sweep",
    "search._widest": "widest_columns",
    "symbolic._claims": "prove_claim",
    "symbolic._classes": "ResidueClasses",
    "symbolic._closed_forms": "ClosedForm FormCase find_closed_form",
    "symbolic._family": "Family",
    "symbolic._prover": "Counterexample Proof prove",
}
__all__ = [
    "AbelianGroup",
    "ArrayFile",
    "ArrayVerdict",
    "CatalogEntry",
    "Check",
    "CheckError",
    "ClosedForm",
    "Coset",
    "Counterexample",
    "Design",
    "DesignReport",
    "Erratum",
    "Factor",
    "FactorFile",
    "Failure",
    "Family",
    "FormCase",
    "GaloisField",
    "InputError",
    "Layer",
    "LayerCheck",
    "LayerReport",
    "LimitError",
    "NearbySizes",
    "NestedArray",
    "NsfdError",
    "PaperAudit",
    "PaperClaim",
    "PaperDifference",
    "PaperItem",
    "PaperTable",
    "PreconditionError",
    "Projection",
    "Proof",
    "QuotientRing",
    "ReducibleModulusError",
    "Repair",
    "ResidueClasses",
    "RingElement",
    "RowProblem",
    "SearchResult",
    "Strength",
    "Subspace",
    "SweepCase",
    "UndecidedError",
    "Verification",
    "additive_projection",
    "array_from_dict",
    "array_to_dict",
    "audit_paper",
    "best_ndm",
    "best_noa",
    "bordered_ndm",
    "catalog_entries",
    "check",
    "collapse",
    "column_bound",
    "count_rows",
    "design_from_array",
    "difference_matrix",
    "direct_product",
    "draw_constraint_graph",
    "dulmage_johnson_mendelsohn_matrix",
    "enumerate_rows",
    "errata",
    "family_ndm",
    "find_closed_form",
    "find_rows",
    "format_array",
    "full_factorial",
    "kronecker_sum",
    "low_degree_subspace",
    "mixed_difference_blocks",
    "modulus_projection",
    "multiplication_table",
    "nearby_sizes",
    "nest_both_factors",
    "nested_design",
    "nested_factorial",
    "nested_rao_hamming",
    "normal_form",
    "one_cell_repairs",
    "orthogonal_array",
    "paper_item",
    "product_projection",
    "prove",
    "prove_claim",
    "rao_hamming",
    "read_array",
    "read_arrays",
    "read_factors",
    "relabel",
    "residue_projection",
    "seberry_matrix",
    "strength",
    "sweep",
    "truncation",
    "verify",
    "wang_mixed",
    "wang_wu",
    "widest_columns",
    "with_calibration_columns",
    "write_array",
    "zero_sum",
]

if TYPE_CHECKING:
    from nsfd_sym._errors import (
        CheckError,
        InputError,
        LimitError,
        NsfdError,
        PreconditionError,
        ReducibleModulusError,
        UndecidedError,
    )
    from nsfd_sym.algebra._groups import AbelianGroup
    from nsfd_sym.algebra._projections import (
        Projection,
        additive_projection,
        modulus_projection,
        product_projection,
        residue_projection,
        truncation,
    )
    from nsfd_sym.algebra._rings import GaloisField, QuotientRing, RingElement
    from nsfd_sym.algebra._subspaces import Coset, Subspace, low_degree_subspace
    from nsfd_sym.arrays._bounds import column_bound
    from nsfd_sym.arrays._checks import Check, Failure, LayerCheck, check
    from nsfd_sym.arrays._diagnosis import Repair, Strength, one_cell_repairs, strength
    from nsfd_sym.arrays._nested import Layer, NestedArray, difference_matrix, orthogonal_array
    from nsfd_sym.catalog._entries import CatalogEntry, catalog_entries
    from nsfd_sym.catalog._matrices import best_ndm
    from nsfd_sym.catalog._orthogonal import best_noa
    from nsfd_sym.constructions._factorials import full_factorial, nested_factorial, zero_sum
    from nsfd_sym.constructions._families import family_ndm, with_calibration_columns
    from nsfd_sym.constructions._kronecker import kronecker_sum, nest_both_factors
    from nsfd_sym.constructions._mixed import mixed_difference_blocks, wang_mixed, wang_wu
    from nsfd_sym.constructions._order_twelve import dulmage_johnson_mendelsohn_matrix, seberry_matrix
    from nsfd_sym.constructions._pencils import bordered_ndm
    from nsfd_sym.constructions._products import direct_product
    from nsfd_sym.constructions._rao_hamming import nested_rao_hamming, rao_hamming
    from nsfd_sym.constructions._tables import collapse, multiplication_table, normal_form
    from nsfd_sym.designs._budget import nested_design
    from nsfd_sym.designs._design import Design
    from nsfd_sym.designs._factor_table import FactorFile, read_factors
    from nsfd_sym.designs._factors import Factor
    from nsfd_sym.designs._from_array import design_from_array, relabel
    from nsfd_sym.designs._nearby import NearbySizes, nearby_sizes
    from nsfd_sym.designs._report import DesignReport, LayerReport
    from nsfd_sym.io._json import array_from_dict, array_to_dict
    from nsfd_sym.io._read import ArrayFile, read_array, read_arrays
    from nsfd_sym.io._verify import ArrayVerdict, Verification, verify
    from nsfd_sym.io._write import format_array, write_array
    from nsfd_sym.paper._audit import (
        Erratum,
        PaperAudit,
        PaperDifference,
        PaperItem,
        audit_paper,
        errata,
        paper_item,
    )
    from nsfd_sym.paper._model import PaperClaim, PaperTable
    from nsfd_sym.search._drawing import draw_constraint_graph
    from nsfd_sym.search._problem import RowProblem
    from nsfd_sym.search._result import SearchResult
    from nsfd_sym.search._rows import count_rows, enumerate_rows, find_rows
    from nsfd_sym.search._sweeps import SweepCase, sweep
    from nsfd_sym.search._widest import widest_columns
    from nsfd_sym.symbolic._claims import prove_claim
    from nsfd_sym.symbolic._classes import ResidueClasses
    from nsfd_sym.symbolic._closed_forms import ClosedForm, FormCase, find_closed_form
    from nsfd_sym.symbolic._family import Family
    from nsfd_sym.symbolic._prover import Counterexample, Proof, prove
else:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names.split():
                globals()[name] = getattr(_import_module(f"nsfd_sym.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'nsfd_sym' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
