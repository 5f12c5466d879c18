"""The calls of the start view and the data view."""

from fishdsl.page import data_files, importing, offers
from fishdsl.page.calls import call

START_ROUTES = [
    call("offers", offers.offers),
    call("importable", offers.importable),
    call("copy_example", offers.copy_example),
    call("import_questions", importing.questions),
    call("import", importing.run_import),
    call("tables", data_files.tables),
    call("set_table_option", data_files.set_option),
    call("set_column", data_files.set_column),
    call("lone_table", data_files.lone_table),
    call("create_scenario", data_files.create_scenario),
]
