"""Drawing sheets: composing, the title block, lettering and paper sizes."""
