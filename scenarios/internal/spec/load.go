package spec

import "context"

// Load reads a file, or a built-in example by name.
func Load(context.Context, string, Options) (*Scenario, error) {
	return nil, &InputError{"scenarios cannot be read yet"}
}

// Examples returns the built-in scenarios.
func Examples() []Example { return nil }
