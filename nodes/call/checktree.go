package call

// CheckTree finds the settings that cannot work on a tree.
func (c Config) CheckTree() []Problem {
	var found problems
	if c.stalls() {
		found.refuse("player", `a sender on a tree cannot wait for each receiver's player, nor a player tell a layer that it lacks from one that is late; use "skip"`)
	}
	if c.TwoDescriptions {
		found.refuse("descriptions", "each description has a route of its own to one receiver, so they cannot share a tree; make a flow for each receiver")
	}
	if c.Transport != nil {
		found.refuse("transport", `a connection has one receiver, so a tree needs UDP; or make a flow for each receiver`)
	}
	return found
}
