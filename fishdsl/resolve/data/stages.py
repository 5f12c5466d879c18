"""Tell mature fish by the stages of their gonads."""

import numpy as np

from fishdsl.arrays import FloatArray, IntArray
from fishdsl.phrases import phrase
from fishdsl.reading.cells import rows_holding
from fishdsl.reading.grid import cell_text
from fishdsl.resolve.data.columns import Columns
from fishdsl.resolve.data.use import Use, as_list
from fishdsl.text import listed, quoted

_FEWEST_FISH = 5
_MOST_STAGES = 100


def mature_by_stage(use: Use, index: int, as_labels: FloatArray, rows: IntArray) -> FloatArray:
    table, stages = use.table, as_list(use.options.mature)
    if absent := [stage for stage in stages if not rows_holding(table, index, [stage]).any()]:
        held = dict.fromkeys(filter(None, map(cell_text, table.columns[index].cells[:100])))
        text = phrase("{key} lists {stages}, which no row has.", stages=listed(map(quoted, absent)))
        use.context.warn(
            (*use.path, "mature"),
            text,
            phrase("The stages are {stages}.", stages=listed(map(quoted, held))),
        )
    is_mature = rows_holding(table, index, stages)[rows]
    column = table.columns[index]
    others = np.unique(column.codes[rows[~is_mature & ~np.isnan(as_labels)]])[:100].tolist()
    immature = listed((quoted(cell_text(column.cells[code])) for code in others), most=10)
    use.notes.append(
        phrase("Taken as immature: {stages}.", stages=immature)
        if immature
        else phrase("Taken as immature: no stage.")
    )
    return np.where(np.isnan(as_labels), np.nan, is_mature)


def check_immature_stages(use: Use, data: Columns) -> None:
    """A stage whose fish are as large or old as the mature ones was probably left off the list."""
    sizes = data.values.get("length", data.values.get("age"))
    if sizes is None or data.rows is None:
        return
    column, mature = use.table.columns[data.sources["mature"]], data.values["mature"]
    codes, is_measured = column.codes[data.rows], np.isfinite(sizes)
    of_mature, is_immature = sizes[is_measured & (mature == 1)], is_measured & (mature == 0)
    if of_mature.size < _FEWEST_FISH:
        return
    doubtful, small_when_mature = [], np.quantile(of_mature, 0.4)
    for code in np.unique(codes[is_immature])[:_MOST_STAGES].tolist():
        of_stage = sizes[is_immature & (codes == code)]
        if of_stage.size >= _FEWEST_FISH and np.median(of_stage) > small_when_mature:
            doubtful.append(quoted(cell_text(column.cells[code])))
    if doubtful:
        text = phrase(
            "{key} leaves out {stages}, whose fish are as large or as old as the mature ones.",
            stages=listed(doubtful),
        )
        mend = phrase("List every stage that counts as mature, spent fish included.")
        use.context.warn((*use.path, "mature"), text, mend)
