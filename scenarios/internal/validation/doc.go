// Package validation holds the tests that run whole scenarios and check their
// results against ffmpeg, theory and published figures.
package validation
