const button = document.querySelector<HTMLButtonElement>('#copy')
const address = document.querySelector('#address')

// Without a secure context there is no clipboard, and the address can still be selected.
if (button && address && window.isSecureContext) {
  const label = button.textContent
  button.hidden = false
  button.addEventListener('click', () => {
    navigator.clipboard.writeText(address.textContent).then(
      () => {
        button.textContent = button.dataset.done ?? label
        setTimeout(() => (button.textContent = label), 2000)
      },
      () => getSelection()?.selectAllChildren(address),
    )
  })
}
