package nodes

// Route opens the search to the tests.
func (t *Topology) Route(from, to string) ([]Hop, error) { return t.shortest(from, to) }
