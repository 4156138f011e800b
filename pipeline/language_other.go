//go:build !windows

package pipeline

// displayLanguage is blank where the environment tells the language.
func displayLanguage() string { return "" }
