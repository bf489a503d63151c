// Drives Swagger UI in Chromium, as a person would.
import { existsSync } from 'node:fs'
import { delimiter, join } from 'node:path'
import { chromium } from 'playwright-core'

const NAMES = ['chromium', 'chromium-browser', 'google-chrome']

/** A CHROMIUM_PATH that is wrong fails the launch, where a skip would hide the mistake. */
export const chromiumPath =
  process.env.CHROMIUM_PATH ||
  NAMES.flatMap((name) => (process.env.PATH ?? '').split(delimiter).map((folder) => join(folder, name))).find(
    existsSync,
  )

/** A real click waits for frames to be drawn, which is most of a test's time. Only "Execute" gets one. */
const press = (button) => button.dispatchEvent('click')

export const launch = () => chromium.launch({ executablePath: chromiumPath, args: ['--disable-gpu', '--disable-quic'] })

/** A new page that shows the UI. Its `problems` gathers console errors, exceptions and failed requests. */
export async function openUi(browser, url) {
  const page = await browser.newPage()
  const problems = []
  page.on('console', (message) => message.type() === 'error' && problems.push(message.text()))
  page.on('pageerror', (error) => problems.push(error.message))
  page.on('requestfailed', (request) => problems.push(`${request.url()} ${request.failure().errorText}`))
  await page.goto(url)
  await page.locator('.opblock').first().waitFor()

  async function authorize(value) {
    await press(page.getByRole('button', { name: 'Authorize', exact: true }))
    const dialog = page.locator('.modal-ux')
    await dialog.getByRole('textbox').fill(value)
    await press(dialog.getByRole('button', { name: 'Apply credentials' }))
    await press(dialog.getByRole('button', { name: 'Close', exact: true }).last())
  }

  /** Opens an operation and presses "Try it out". */
  async function tryOut(method, path) {
    const form = page.locator(`.opblock-${method}`, { has: page.locator(`[data-path="${path}"]`) })
    const toggle = () => press(form.locator('.opblock-summary-control'))
    await toggle()
    await press(form.locator('button.try-out__btn'))
    const button = form.locator('button.execute')
    await button.waitFor()

    /** Presses "Execute", and gives the answer as the page shows it. */
    async function execute() {
      await button.click()
      const shown = form.locator('.live-responses-table .response')
      const objection = form.locator('.validation-errors')
      await shown.or(objection).waitFor()
      if (await objection.isVisible()) {
        throw new Error(`the UI would not send ${method} ${path}: ${await objection.innerText()}`)
      }
      const status = parseInt(await shown.locator('.response-col_status').innerText())
      const text = await shown.locator('.highlight-code pre').textContent()
      const headers = await shown.locator('.headerline').allTextContents()
      return { status, body: /jsonl|event-stream/.test(headers.join()) ? text : JSON.parse(text) }
    }
    return {
      form,
      body: form.locator('textarea.body-param__text'),
      file: form.locator('input[type=file]'),
      execute,
      close: toggle,
    }
  }

  return { page, problems, authorize, tryOut }
}
