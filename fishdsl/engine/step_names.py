"""The steps from a rule to a catch. They are noted in every year, so are worded only once."""

from fishdsl.phrases import phrase

ON_THE_RAMP = phrase("Place on the ramp")
BIOMASS_READ = phrase("Biomass that the rule reads")
SSB_READ = phrase("SSB that the rule reads")
TARGET = phrase("Target")
CATCH_AT_F = phrase("Catch at that F")
AFTER_RAMP = phrase("After the ramp")
AFTER_CUT = phrase("After the cut for next year's SSB")
AFTER_BUFFER = phrase("After the buffer")
AFTER_CHANGE_LIMIT = phrase("After the limit on change")
AFTER_LEAST = phrase("After the least catch")
AFTER_CAP = phrase("After the cap")
