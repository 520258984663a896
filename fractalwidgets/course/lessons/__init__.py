"""One module for each lesson. Each public function is the rule of one exercise, as `check` describes."""
